import { promiseFacade } from '@polyfx/facade'
import { IO } from '@polyfx/io'
import { calls } from '../application/workloads'
import type { Programs } from '../workloads'
import { requestIn } from './polyfx'
import { serving } from './workloads'

const { one } = promiseFacade(IO)
const request = requestIn(IO)

/** IO's request, and its run of one step, as methods of a library. */
export const programs: Programs = {
  ...serving((signal) => one([{ signal }], request)),
  shortRun: (n) => calls(n, 1, () => one([], () => IO.later(() => 1))),
}

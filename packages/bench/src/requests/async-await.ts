import type { Programs } from '../workloads'
import { ask, close, open, serving } from './workloads'

/** The request with no timeout and no cancel, which is the limit. */
export const programs: Programs = serving(async () => {
  const connection = open()
  try {
    const first = await ask(connection, 0)
    const [a, b] = await Promise.all([ask(connection, first), ask(connection, 1)])
    return a + b
  } finally {
    close(connection)
  }
})

import * as TE from 'fp-ts/lib/TaskEither.js'
import { nest, ones, sum } from '../shared'
import type { Programs } from '../workloads'

type Count = TE.TaskEither<unknown, number>

async function run(task: Count): Promise<number> {
  const result = await task()
  if (result._tag === 'Left') throw result.left
  return result.right
}

function count(n: number, next: (i: number) => Count): Count {
  const loop = (i: number): Count => (i === n ? TE.right(i) : TE.flatMap(next(i), loop))
  return loop(0)
}

const resolved = (value: number): Count =>
  TE.tryCatch(
    () => Promise.resolve(value),
    (error) => error,
  )

/** The workloads in fp-ts's TaskEither, which has no generators, cancellation, limits or queue. */
export const programs: Programs = {
  binds: (n) => run(count(n, (i) => TE.right(i + 1))),
  leftBinds: (n) => run(nest(n, TE.right(0), (task) => TE.flatMap(task, (i) => TE.right(i + 1)))),
  maps: (n) => run(nest(n, TE.right(0), (task) => TE.map((i: number) => i + 1)(task))),
  recover: (n) => run(count(n, (i) => TE.orElse(() => TE.right(i + 1))(TE.left('failed')))),
  promises: (n) => run(count(n, (i) => resolved(i + 1))),
  bracket: (n) =>
    run(
      count(n, (i) =>
        TE.bracket(
          TE.right(i),
          (r) => TE.right(r + 1),
          () => TE.right(undefined),
        ),
      ),
    ),
  fanOut: (n) => run(TE.map(sum)(TE.traverseArray(resolved)(ones(n)))),
}

import { Effect } from 'effect'
import { TIMEOUT_MS } from '../shared'
import type { Programs } from '../workloads'
import { ask, close, type Connection, open, serving } from './workloads'

const call = (connection: Connection, value: number): Effect.Effect<number> =>
  Effect.promise(() => ask(connection, value))

const handle = Effect.fnUntraced(function* () {
  const connection = yield* Effect.acquireRelease(Effect.sync(open), (held) => Effect.sync(() => close(held)))
  const first = yield* call(connection, 0)
  const [a, b] = yield* Effect.all([call(connection, first), call(connection, 1)], { concurrency: 'unbounded' })
  return a + b
}, Effect.scoped)

/** The request in Effect 4. */
export const programs: Programs = serving((signal) =>
  Effect.runPromise(Effect.timeout(handle(), TIMEOUT_MS), { signal }),
)

// Every ordering, cancel and fault of each sort of method, for each kind of caller.
import type { Call, Options } from 'polyfx/facade'
import { type Raise, Resource } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import type { AnyF } from '../../../test/support/interpreters'
import { verified } from '../../../test/support/verified'
import { type AnyCaller, callers } from './callers'

const { DEPTH = 1 } = process.env

type Calling = Call<AnyCaller, AnyF, unknown>

describe.each(callers)('for %s', (_, makeDriver, { waits }) => {
  describe.each(['one', 'many', 'held'] as const)('%s', (sort) => {
    verified('is released once, and never under a callback', Number(DEPTH), (F, { faulty }) => {
      const driver = makeDriver(F)
      const { one, many, held } = driver.facade
      const state = { opened: 0, closed: 0, running: 0, overlaps: 0, openAtReturn: 0 }
      const busy = F.bracket(
        F.later(() => state.running++),
        () => F.sleep(1),
        () => F.later(() => state.running--),
      )
      const connection = Resource.make(
        F,
        F.map(F.sleep(1), () => state.opened++),
        () => F.map(F.sleep(1), () => ((state.overlaps += state.running), state.closed++)),
      )
      const callback = driver.callback(() => busy)
      const query = faulty(F.sleep(1))
      const work = (call: Calling) => F.followedBy(query, call(callback, ''))
      const methods = {
        one: () =>
          driver.one((...options: Options<AnyCaller>) =>
            one(options, (_raise: Raise<AnyF, unknown>, call) => connection.use(() => work(call))),
          ),
        many: () =>
          driver.many(
            (...options) =>
              many(options, (_raise: Raise<AnyF, unknown>, call) =>
                Stream.fromResource(F, connection).chain(() => Stream.range(F, 0, 2).mapEffect(() => work(call))),
              ),
            () => F.cede,
          ),
        held: () =>
          driver.held(
            (...options) =>
              held(options, (_raise: Raise<AnyF, unknown>, call) =>
                connection.chain(() => Resource.lift(F, work(call))),
              ),
            () => busy,
          ),
      }
      const look = F.later(() => (state.openAtReturn = state.opened - state.closed))
      return {
        // The sleep is for a clean-up that goes on behind the caller.
        program: F.guarantee(methods[sort](), F.followedBy(look, F.sleep(7_200_000))),
        invariant: () => {
          expect(state).toMatchObject({ closed: state.opened, running: 0, overlaps: 0 })
          if (waits) expect(state.openAtReturn).toBe(0)
        },
      }
    })
  })
})

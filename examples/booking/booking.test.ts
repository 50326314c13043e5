import * as Effect from 'effect/Effect'
import * as Fiber from 'effect/Fiber'
import * as TestClock from 'effect/testing/TestClock'
import { TimeoutError } from 'polyfx'
import { type Raise, withRaise } from 'polyfx/std'
import { cancelEverywhere } from 'polyfx/testkit'
import { type AnyF, onEachInterpreter } from '../../test/support/interpreters'
import { runScript } from '../github/test/run-script'
import { callers } from './callers'
import { book, type SeatTaken, type Venue } from './library/book'
import { bookEffect, BoxOffice } from './library/effect'
import { openTheatre, orders } from './theatre'

const story = [
  'booked A1 and A2',
  'theatre: A3 is free again',
  'refused: A2 is taken',
  'theatre: the payment was aborted',
  'theatre: B1 is free again',
  'gave up',
]

test.each(Object.entries(callers))(
  '%s books, is refused, cancels, and keeps only what it paid for',
  async (_, caller) => {
    const lines: string[] = []
    const log = (line: string) => void lines.push(line)
    const theatre = openTheatre(log)
    await caller(theatre, log)
    expect(lines).toEqual(story)
    expect([...theatre.held]).toEqual(['A1', 'A2'])
  },
)

test("an Effect application's TestClock drives the library's timeout", () => {
  const theatre = openTheatre(() => undefined)
  const hanging = theatre.next('hang')
  const checking = Effect.gen(function* () {
    const fiber = yield* Effect.forkChild(Effect.catchDefect(bookEffect(orders.stuck), Effect.succeed))
    yield* Effect.promise(() => hanging)
    yield* TestClock.adjust('30 seconds')
    expect(yield* Fiber.join(fiber)).toBeInstanceOf(TimeoutError)
    expect(theatre.held.size).toBe(0)
  })
  return Effect.runPromise(checking.pipe(Effect.provideService(BoxOffice, theatre), Effect.provide(TestClock.layer())))
})

onEachInterpreter('book', (make) => {
  test('keeps all of the seats or none, wherever it is cancelled', () =>
    cancelEverywhere(make, (F) => {
      const held = new Set<string>()
      const venue: Venue = {
        hold: async (seat) => held.add(seat).has(seat),
        release: async (seat) => void held.delete(seat),
        pay: async () => undefined,
      }
      return {
        program: withRaise(F, (raise: Raise<AnyF, SeatTaken>) => book(F, raise, venue, orders.fine)),
        invariant: ({ _tag }) => held.size === (_tag === 'Completed' ? 2 : 0),
      }
    }))
})

test('main.ts shows every caller, and exits by itself', async () => {
  const { code, stdout, stderr } = await runScript('examples/booking/main.ts').ended
  expect([code, stderr]).toEqual([0, ''])
  for (const name of Object.keys(callers)) expect(stdout).toContain([name, ...story].join('\n  '))
})

import { readFileSync } from 'node:fs'
import { NotFound, openBoxOffice, type Venue } from 'box-office'
import * as forEffect from 'box-office/effect'
import * as Effect from 'effect/Effect'
import * as Fiber from 'effect/Fiber'
import * as TestClock from 'effect/testing/TestClock'
import { TimeoutError } from 'polyfx'
import { promiseFacade } from 'polyfx/facade'
import { cooperative } from 'polyfx/std'
import { verified } from '../../test/support/verified'
import { runScript } from '../github/test/run-script'
import { callers } from './demo/callers.ts'
import { openTheatre, orders } from './demo/theatre.ts'
import { boxOffice } from './src/box-office.ts'

const story: string[] = JSON.parse(readFileSync(`${__dirname}/demo/story.json`, 'utf8'))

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

test('a seat that there is not is NotFound', () =>
  expect(openBoxOffice(openTheatre(() => undefined)).view('Z9')).rejects.toEqual(new NotFound('Z9')))

test("an Effect application's TestClock drives the library's timeout", () => {
  const theatre = openTheatre(() => undefined)
  const hanging = theatre.next('hang')
  const pay = (amount: number) => Effect.promise((signal) => theatre.charge('silent', amount, signal))
  const checking = Effect.gen(function* () {
    const booking = forEffect.openBoxOffice(theatre).book(['B1'], pay)
    const fiber = yield* Effect.forkChild(Effect.catchDefect(booking, Effect.succeed))
    yield* Effect.promise(() => hanging)
    yield* TestClock.adjust('30 seconds')
    expect(yield* Fiber.join(fiber)).toBeInstanceOf(TimeoutError)
    expect(theatre.held.size).toBe(0)
  })
  return Effect.runPromise(Effect.provide(checking, TestClock.layer()))
})

verified('book keeps the seats if and only if they were paid for', 2, (F, { faulty }) => {
  const held = new Set<string>()
  let isPaid = false
  const venue: Venue = {
    ...openTheatre(() => undefined),
    hold: async (seat) => held.add(seat).has(seat),
    release: async (seat) => void held.delete(seat),
  }
  const paying = F.map(faulty(F.sleep(1)), () => ((isPaid = true), 'receipt'))
  const { book } = boxOffice(promiseFacade(F))(venue)
  return {
    program: cooperative(F, (options) =>
      book(orders.fine.seats, (_, context) => F.runPromise(paying, context), options),
    ),
    invariant: ({ _tag }) => held.size === (isPaid ? 2 : 0) && isPaid === (_tag === 'Completed'),
  }
})

test('main.ts shows every caller, and exits by itself', async () => {
  const { code, stdout, stderr } = await runScript('examples/booking/demo/main.ts').ended
  expect([code, stderr]).toEqual([0, ''])
  for (const name of Object.keys(callers)) expect(stdout).toContain([name, ...story].join('\n  '))
})

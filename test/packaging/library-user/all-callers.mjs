// An application that uses the library's four entries, and polyfx too. Its argument is how many copies of that there are.
import assert from 'node:assert/strict'
import { AsyncLocalStorage } from 'node:async_hooks'
import { readFileSync } from 'node:fs'
import { openBoxOffice } from 'box-office'
import * as forEffect from 'box-office/effect'
import * as Effect from 'effect/Effect'
import * as Fiber from 'effect/Fiber'
import * as TestClock from 'effect/testing/TestClock'
import { TimeoutError } from 'polyfx'
import { fromEffect, toEffect } from 'polyfx/effect-ts'
import { IO } from 'polyfx/io'
import { cooperative, Local, within } from 'polyfx/std'
import { callers } from './dist/callers.js'
import { openTheatre } from './dist/theatre.js'
import { tell } from './tell.mjs'

assert.equal(
  /from ['"]polyfx/.test(readFileSync('node_modules/box-office/dist/promise.js', 'utf8')) ? '1' : '2',
  process.argv[2],
)

for (const caller of Object.values(callers)) await tell(caller)

// The application's own race cancels the library's work, and its store reaches the callback.
const theatre = openTheatre(() => undefined)
const storage = new AsyncLocalStorage()
let seen
const pay = (amount, { signal }) => ((seen = storage.getStore()), theatre.charge('silent', amount, signal))
const booking = cooperative(IO, (options) => openBoxOffice(theatre).book(['A1'], pay, options))
const hang = IO.effect(() => theatre.next('hang'))
await IO.runPromise(within(IO, (go) => storage.run('request', go), IO.race(hang, booking)))
assert.deepEqual([seen, theatre.held.size], ['request', 0])

// Its Local crosses the library and comes back, and it knows the library's TimeoutError.
const user = Local.make('nobody')
const office = forEffect.openBoxOffice(theatre)
const signed = office.book(['A2'], () => toEffect(IO, user.get(IO)))
assert.equal((await IO.runPromise(user.provide(IO, 'ada', fromEffect(IO, signed)))).receipt, 'ada')

const timingOut = Effect.gen(function* () {
  const hanging = theatre.next('hang')
  const never = (amount) => Effect.promise((signal) => theatre.charge('silent', amount, signal))
  const fiber = yield* Effect.forkChild(Effect.catchDefect(office.book(['B1'], never), Effect.succeed))
  yield* Effect.promise(() => hanging)
  yield* TestClock.adjust('30 seconds')
  return yield* Fiber.join(fiber)
})
assert((await Effect.runPromise(Effect.provide(timingOut, TestClock.layer()))) instanceof TimeoutError)

console.log(Object.keys(callers).join(', '))

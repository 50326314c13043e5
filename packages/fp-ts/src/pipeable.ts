import type { Async } from '@polyfx/async'
import type { Concurrent } from '@polyfx/concurrent'
import type { Applicative, Functor } from '@polyfx/functor'
import type { Monad } from '@polyfx/monad'
import type { Bracket, MonadError } from '@polyfx/monad-error'
import type {
  PipeableApplicative,
  PipeableAsync,
  PipeableBracket,
  PipeableConcurrent,
  PipeableFunctor,
  PipeableMonad,
  PipeableMonadError,
} from './pipeable-types'

type Operation = (...args: unknown[]) => unknown

const unary = (operation: Operation): Operation => operation

const dataLast =
  (operation: Operation): Operation =>
  (...rest) =>
  (data: unknown) =>
    operation(data, ...rest)

const curried =
  (operation: Operation): Operation =>
  (first) =>
  (data: unknown) =>
    operation(first, data)

const forms: Record<keyof PipeableConcurrent<unknown>, (operation: Operation) => Operation> = {
  map: dataLast,
  as: dataLast,
  asUnit: unary,
  ap: dataLast,
  tupled: dataLast,
  struct: unary,
  traverse: dataLast,
  when: curried,
  chain: dataLast,
  flatMap: dataLast,
  flatten: unary,
  tap: dataLast,
  followedBy: dataLast,
  tailRecM: dataLast,
  forever: unary,
  handleErrorWith: dataLast,
  handleError: dataLast,
  attempt: unary,
  fromEither: unary,
  mapError: dataLast,
  onError: dataLast,
  ensure: dataLast,
  redeem: dataLast,
  redeemWith: dataLast,
  onCancel: dataLast,
  bracket: dataLast,
  bracketCase: dataLast,
  guarantee: dataLast,
  guaranteeCase: dataLast,
  continueOn: dataLast,
  fork: unary,
  race: dataLast,
  racePair: dataLast,
  parTupled: dataLast,
  parStruct: unary,
  parTraverse: dataLast,
  timeout: dataLast,
  timeoutTo: dataLast,
  memoize: unary,
}

/**
 * Returns the operations of `F` in a form for fp-ts's `pipe`: each takes its other arguments, and then the effect.
 *
 * One that takes nothing else, such as `attempt`, is passed without a call. Each fails and is cancelled like the member
 * of `F` that has its name. You get those that `F` has, and none that only makes or runs an effect, such as `of`,
 * `sleep` or `runPromise`.
 *
 * @example
 * ```ts
 * import { pipe } from 'fp-ts/lib/function.js'
 * import { pipeable } from 'polyfx'
 * import { IO } from 'polyfx/io'
 *
 * const P = pipeable(IO)
 *
 * const total = pipe(
 *   ['tea', 'cake'],
 *   P.parTraverse((item) => IO.effect(async () => item.length)),
 *   P.map((prices) => prices.reduce((a, b) => a + b, 0)),
 *   P.timeout(60_000),
 *   P.attempt,
 * )
 *
 * console.log(await IO.runPromise(total)) // => { _tag: 'Right', right: 7 }
 * ```
 */
export function pipeable<F>(F: Concurrent<F>): PipeableConcurrent<F>
export function pipeable<F>(F: Async<F>): PipeableAsync<F>
export function pipeable<F>(F: Bracket<F>): PipeableBracket<F>
export function pipeable<F, E>(F: MonadError<F, E>): PipeableMonadError<F, E>
export function pipeable<F>(F: Monad<F>): PipeableMonad<F>
export function pipeable<F>(F: Applicative<F>): PipeableApplicative<F>
export function pipeable<F>(F: Functor<F>): PipeableFunctor<F>
export function pipeable(F: object): object {
  const members = F as Record<string, Operation | undefined>
  return Object.fromEntries(
    Object.entries(forms).flatMap(([name, form]) => (members[name] ? [[name, form(members[name])]] : [])),
  )
}

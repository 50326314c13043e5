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
 * The combinators of `F` with their data last, for fp-ts's `pipe`. One that takes only data is passed without a
 * call: `pipe(fa, P.timeout(100), P.attempt)`. Each fails and is cancelled like the original.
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

import type { Async } from '@polyfx/async'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { processWide } from '@polyfx/kernel'
import type { Bracket, Poll } from '@polyfx/monad-error'
import { badHandle } from './bad-handle'
import { Permits } from './permits'
import { pair, type Ref } from './ref'
import { holdingPermits } from './semaphore'

const misuse = <F>(F: Bracket<F>, where: string, ref: unknown, f: unknown): Kind<F, never> | undefined =>
  badHandle(F, where, 'a Ref', ref, 'modify') ?? guardsOf(F).badFunction(where, f)

/**
 * Changes the value and runs the effect that `f` chose with it. A cancel comes before the change or after the
 * effect, except in what `poll` wraps. A throw in `f` changes nothing; if the effect fails, the change stands.
 */
export function modifyThen<F, A, B>(
  F: Bracket<F>,
  ref: Ref<F, A>,
  f: (value: A, poll: Poll<F>) => readonly [next: NoInfer<A>, then: Kind<F, B>],
): Kind<F, B> {
  const where = 'modifyThen'
  requireInstance(where, F, 'Bracket')
  return (
    misuse(F, where, ref, f) ??
    F.uncancellable((poll) => {
      const choose = ref.modify((value) => {
        const [next, then] = pair(where, f(value, poll))
        return [next, guardsOf(F).returned(where, f, then)]
      })
      return F.chain(poll(choose), (then) => then)
    })
  )
}

/** The lock of each Ref that has had an effectful update. */
const locks = /* @__PURE__ */ processWide('Ref locks', () => new WeakMap<object, Permits>())

function inTurn<F, A, B>(
  where: string,
  F: Async<F>,
  ref: Ref<F, A>,
  f: (value: A) => Kind<F, readonly [A, B]>,
): Kind<F, B> {
  const lock = locks.get(ref) ?? new Permits(1)
  locks.set(ref, lock)
  // Masked, so that what `f` has finished is stored, and its result given.
  const updating = F.uncancellable((poll) => {
    const from = (seen: A): Kind<F, B> =>
      F.chain(poll(F.defer(() => f(seen))), ([next, result]) =>
        F.chain(
          ref.modify((value) => (Object.is(value, seen) ? [next, F.of(result)] : [value, from(value)])),
          (then) => then,
        ),
      )
    return F.chain(ref.get, from)
  })
  return holdingPermits(F, where, lock, 1, updating)
}

/**
 * Replaces the value with the result of an effect. Such updates of one Ref take turns, and readers see the old value
 * meanwhile. A failure or a cancel of the effect changes nothing. If a plain `set`, `update` or `modify` changes the
 * value meanwhile, `f` is run again on the new one, so no write is lost.
 */
export function updateEffect<F, A>(F: Async<F>, ref: Ref<F, A>, f: (value: A) => Kind<F, NoInfer<A>>): Kind<F, void> {
  const where = 'updateEffect'
  requireInstance(where, F, 'Async')
  return (
    misuse(F, where, ref, f) ??
    inTurn(where, F, ref, (value) =>
      F.map(guardsOf(F).returned(where, f, f(value)), (next) => [next, undefined] as const),
    )
  )
}

/** Like `updateEffect`, where the effect gives the new value and a result, in that order. */
export function modifyEffect<F, A, B>(
  F: Async<F>,
  ref: Ref<F, A>,
  f: (value: A) => Kind<F, readonly [next: NoInfer<A>, result: B]>,
): Kind<F, B> {
  const where = 'modifyEffect'
  requireInstance(where, F, 'Async')
  return (
    misuse(F, where, ref, f) ??
    inTurn(where, F, ref, (value) => F.map(guardsOf(F).returned(where, f, f(value)), (both) => pair(where, both)))
  )
}

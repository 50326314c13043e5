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
 * Changes a {@link Ref} and then runs an effect that depends on the old value, with no cancel between the two.
 *
 * `f` returns `[next, effect]`. `next` is stored at once, so other fibers see it while the effect runs. Use it when a
 * change of state obliges you to do something, such as to notify someone.
 *
 * - A cancel comes before the change, or waits until the effect has ended. To let it interrupt a part of the effect,
 *   wrap that part in `poll`, the second argument of `f`.
 * - If `f` throws, nothing is changed. If the effect fails, the change stays.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { modifyThen, Ref } from 'polyfx/std'
 *
 * const order = await IO.runPromise(Ref.make(IO, 'paid'))
 * const notify = IO.effect(async () => console.log('mail sent'))
 * const ship = modifyThen(IO, order, (state) => ['shipped', state === 'shipped' ? IO.unit : notify])
 *
 * await IO.runPromise(IO.parTupled(ship, ship)) // => mail sent
 * ```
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

function modifyLocked<F, A, B>(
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
 * Replaces the value of a {@link Ref} with the result of the effect `f(value)`.
 *
 * If that effect fails or is cancelled, nothing is changed. While it runs, readers see the old value.
 *
 * - Calls of `updateEffect` and `modifyEffect` on one `Ref` run one at a time. So one inside another waits for ever.
 * - `set`, `update` and `modify` do not wait for it. If one of them changes the value meanwhile, `f` is run again on
 *   the new value, so no write is lost. `f` should therefore be safe to repeat.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { Ref, updateEffect } from 'polyfx/std'
 *
 * const logIn = IO.effect(async () => {
 *   console.log('logging in')
 *   return 'fresh'
 * })
 *
 * const token = await IO.runPromise(Ref.make(IO, 'expired'))
 * const renew = updateEffect(IO, token, (old) => (old === 'expired' ? logIn : IO.of(old)))
 *
 * await IO.runPromise(IO.parTupled(renew, renew, renew)) // => logging in
 * ```
 */
export function updateEffect<F, A>(F: Async<F>, ref: Ref<F, A>, f: (value: A) => Kind<F, NoInfer<A>>): Kind<F, void> {
  const where = 'updateEffect'
  requireInstance(where, F, 'Async')
  return (
    misuse(F, where, ref, f) ??
    modifyLocked(where, F, ref, (value) =>
      F.map(guardsOf(F).returned(where, f, f(value)), (next) => [next, undefined] as const),
    )
  )
}

/**
 * Like {@link updateEffect}, but the effect returns `[next, result]`: `next` is stored, and `result` is returned.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { modifyEffect, Ref } from 'polyfx/std'
 *
 * const fetchPage = (cursor: number) => IO.effect(async () => ({ next: cursor + 1, text: `page ${cursor}` }))
 *
 * const cursor = await IO.runPromise(Ref.make(IO, 1))
 * const nextPage = modifyEffect(IO, cursor, (at) => IO.map(fetchPage(at), ({ next, text }) => [next, text]))
 *
 * console.log(await IO.runPromise(IO.parTupled(nextPage, nextPage))) // => [ 'page 1', 'page 2' ]
 * ```
 */
export function modifyEffect<F, A, B>(
  F: Async<F>,
  ref: Ref<F, A>,
  f: (value: A) => Kind<F, readonly [next: NoInfer<A>, result: B]>,
): Kind<F, B> {
  const where = 'modifyEffect'
  requireInstance(where, F, 'Async')
  return (
    misuse(F, where, ref, f) ??
    modifyLocked(where, F, ref, (value) => F.map(guardsOf(F).returned(where, f, f(value)), (both) => pair(where, both)))
  )
}

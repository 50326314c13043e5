import type { Async } from '@polyfx/async'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { describe } from '@polyfx/kernel'
import { make } from './constructors'
import type { ResourceImpl } from './resource-impl'

type Protocol = 'dispose' | 'asyncDispose'

/** `typeof Symbol.dispose`, written so that it compiles, as `never`, for a user whose `lib` lacks it. */
export type Key<P extends Protocol> = SymbolConstructor[P & keyof SymbolConstructor] & symbol

/** Something with a `Symbol.dispose` or a `Symbol.asyncDispose` method. */
export type AnyDisposable = Record<Key<'dispose'>, () => unknown> | Record<Key<'asyncDispose'>, () => unknown>

/** Read at each use, as a polyfill may load late. The fallback is the key that compilers of `using` fall back on. */
export const key = (protocol: Protocol): symbol =>
  (Symbol as Partial<Record<Protocol, symbol>>)[protocol] ?? Symbol.for(`Symbol.${protocol}`)

/** The effect that disposes of `value`. As with `using`, the method is looked up when the value is acquired. */
function disposal<F>(F: Async<F>, value: unknown): Kind<F, unknown> {
  const methods = Object(value) as Record<symbol, unknown>
  const asyncDispose = methods[key('asyncDispose')]
  if (typeof asyncDispose === 'function') return F.effect(async () => asyncDispose.call(value))
  const dispose = methods[key('dispose')]
  if (typeof dispose === 'function') return F.later(() => dispose.call(value))
  throw new TypeError(
    `Resource.fromDisposable: expected something with Symbol.dispose or Symbol.asyncDispose, but got ${describe(value)}. ` +
      'For anything else, use Resource.make.',
  )
}

/** See `Resource.fromDisposable`. */
export function fromDisposable<F, A extends AnyDisposable>(F: Async<F>, acquire: Kind<F, A>): ResourceImpl<F, A> {
  requireInstance('Resource.fromDisposable', F, 'Async')
  const checked = guardsOf(F).badEffect('Resource.fromDisposable', acquire) ?? acquire
  const paired = F.map(checked, (value) => ({ value, dispose: disposal(F, value) }))
  return make(F, paired, ({ dispose }) => dispose).map(({ value }) => value)
}

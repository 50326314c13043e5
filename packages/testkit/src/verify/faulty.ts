import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { mapService, type ServiceCall, type WorkKind, workKind } from '@polyfx/instrument'
import { anything, describe, expected, isThenable, optional, optionsError, uriOf, valueThat } from '@polyfx/kernel'
import { callerOf } from '@polyfx/monad'
import { aroundResource, readerT, type Resource } from '@polyfx/std'
import type { Stream } from '@polyfx/stream'
import { type Fault, FAULTS } from './deviation'
import type { FaultyCall, Injector } from './injector'

/** The options of `faulty`. */
export interface FaultyOptions {
  /** Its name in the message of a failure, like the `bank` of `bank.charge`. */
  readonly name?: string | undefined
  /** What may go wrong. The default is all but `'ignoredCancel'`. With `[]`, a failure still lists the calls. */
  readonly faults?: ReadonlyArray<Fault> | undefined
  /**
   * What a call fails with, or a function that makes that, such as `() => new Unavailable()`.
   *
   * Set it if your code handles only the errors that it knows. The default is an `Error` that names the call.
   */
  readonly error?: ((call: ServiceCall) => unknown) | object | string | number | undefined
}

/**
 * Wraps a fake service so that `verify` can make any of its calls fail or be late.
 *
 * It takes an object of methods, a function, an effect, a Stream or a Resource. The original is not changed, so give
 * the program what it returns. Each {@link Fault} happens only while the program runs, and not in the set-up or the
 * invariant.
 *
 * - A Resource's release counts as a call. It may be late or fail, but always does its work.
 * - A service that a call returns, such as a connection, needs a `faulty` of its own.
 * - `verify` rejects with a `TypeError` for any other argument, for a method that returns a Promise, and if no run
 *   makes any call that could have a fault.
 */
export type Faulty = <S extends object>(service: S, options?: FaultyOptions) => S

const DEFAULT_FAULTS = FAULTS.filter((fault) => fault !== 'ignoredCancel')

const rules = {
  name: optional(valueThat('a string', (name) => typeof name === 'string')),
  faults: optional(
    valueThat(
      `an array of some of '${FAULTS.join("', '")}'`,
      (faults) => Array.isArray(faults) && faults.every((fault: Fault) => FAULTS.includes(fault)),
    ),
  ),
  error: anything,
}

const NAMES = { effect: 'the effect', stream: 'the stream', resource: 'the resource' }

/** The `faulty` of one run. */
export function makeFaulty<F>(F: Concurrent<F>, injector: Injector): Faulty {
  return <S extends object>(service: S, options: FaultyOptions = {}): S => {
    const misuse = optionsError('faulty', options, rules)
    if (misuse) injector.refuse(misuse)
    const {
      name = typeof service === 'function' ? (service as () => unknown).name : '',
      faults: wanted = DEFAULT_FAULTS,
      error,
    } = options
    const faults = FAULTS.filter((fault) => wanted.includes(fault))
    injector.wantsFaults ||= faults.length > 0

    const wrap = (value: unknown, call: ServiceCall, called?: unknown): unknown => {
      const G = instanceOf(F, value)
      const kind = workKind(G, value)
      if (!kind) return isThenable(value) || isForeign(value) ? injector.refuse(unusable(F, call, value)) : value
      const site = injector.wantsLines && called ? callerOf(called) : undefined
      const named = call.name ? call : { ...call, name: called ? 'call' : NAMES[kind] }
      return inject(G, injector, kind, value, { ...named, isMethod: called !== undefined, site, faults, error })
    }
    const isWork = (member: unknown): boolean => workKind(instanceOf(F, member), member) !== undefined

    if (isWork(service)) return wrap(service, { name, args: [] }) as S
    if (Object(service) === service && !isThenable(service) && !isForeign(service)) {
      return mapService(service, name, { isWork, wrap })
    }
    return injector.refuse(expected('faulty', `a service or an effect of ${String(F.URI)}`, service))
  }
}

function inject<F>(F: Concurrent<F>, injector: Injector, kind: WorkKind, work: unknown, call: FaultyCall): unknown {
  if (kind === 'effect') return injector.effect(F, work as Kind<F, unknown>, call)
  const without = (...left: Fault[]): Fault[] => call.faults.filter((fault) => !left.includes(fault))
  if (kind === 'stream')
    return injector.stream(F, work as Stream<F, unknown>, { ...call, faults: without('ignoredCancel') })
  // A release that does nothing leaks, and no program could mend that.
  const release: FaultyCall = { ...call, isRelease: true, faults: without('ignoredCancel', 'fail') }
  return aroundResource(
    work as Resource<F, unknown>,
    (acquiring) => injector.effect(F, acquiring, { ...call, faults: without('ignoredCancel') }),
    (releasing) => injector.effect(F, releasing, release),
  )
}

/** `F`, or the reader over it that `value` may belong to. */
function instanceOf<F>(F: Concurrent<F>, value: unknown): Concurrent<F> {
  const uri = uriOf(value)
  if (typeof uri !== 'string' || uri === F.URI) return F
  const readers = uri.split('polyfx/ReaderT<').slice(1)
  return readers.reduce((G) => readerT()(G) as unknown as Concurrent<F>, F)
}

/** Whether `value` is work of some other instance. The fp-ts data types that have a `_URI` have it only as a type. */
const isForeign = (value: unknown): boolean => uriOf(value) !== undefined

function unusable<F>(F: Concurrent<F>, { name }: ServiceCall, value: unknown): TypeError {
  const advice = isThenable(value) ? 'Wrap it in F.effect' : 'Build the service from the F that the set-up is given'
  return new TypeError(
    `faulty: ${name || 'the function'} gave ${describe(value)}, and only an effect of ${String(F.URI)} can have a fault. ${advice}.`,
  )
}

import { workKind } from '@polyfx/instrument'
import { describe, expected } from '@polyfx/kernel'
import { currentFiber } from '@polyfx/runtime'
import type { Resource } from '@polyfx/std'
import type { Eff, Instance, U } from '../erased'
import { History } from './history'
import { memberOf } from './linearize'
import type { Call, CheckedService } from './subject'

/** One run of one case, on a fresh service. */
export class Trial {
  readonly history = new History()
  /** The first mistake in the subject. It is kept apart, or it would pass for a broken law. */
  misuse: { readonly error: unknown } | undefined = undefined
  service: unknown = undefined
  private release: Eff

  constructor(
    private readonly F: Instance,
    private readonly subject: CheckedService,
  ) {
    this.release = F.unit
  }

  /** Calls `f`, in which a throw is a mistake in the subject. */
  checked<A>(f: () => A): A {
    try {
      return f()
    } catch (error) {
      this.misuse ??= { error }
      throw error
    }
  }

  /** Makes the service, and then makes the calls that come first. */
  open(calls: ReadonlyArray<Call>): Eff {
    const { F } = this
    const made = F.mapError(
      this.checked(() => this.making()),
      (error) => ((this.misuse ??= { error }), error),
    )
    return F.chain(made, (service) => ((this.service = service), this.inTurn(calls, 'first')))
  }

  /** Makes the calls that come last, and releases the service. */
  close(calls: ReadonlyArray<Call>): Eff {
    return this.F.guarantee(this.inTurn(calls, 'then'), this.release)
  }

  /** Makes calls one after another. They are the running fiber's, unless `caller` says whose. */
  inTurn(calls: ReadonlyArray<Call>, caller?: string): Eff {
    return this.F.traverse(calls, (call) => this.note(call, () => this.effectOf(call), caller))
  }

  /** Runs what `build` gives, as one call of the history. Its failure is a result. */
  note(call: Call, build: () => Eff, caller?: string): Eff<void> {
    const { F } = this
    return F.defer(() => {
      const end = this.history.begin(caller ?? `fiber ${currentFiber()?.id ?? ''}`, call)
      return F.redeem(
        this.checked(build),
        (error) => end({ _tag: 'Failed', error }),
        (value) => end({ _tag: 'Completed', value }),
      )
    })
  }

  private making(): Eff {
    const { F } = this
    const given = this.subject.service(F)
    const kind = workKind(F, given)
    if (kind === 'effect') return given as Eff
    if (kind === 'resource') {
      return F.map((given as Resource<U, unknown>).allocate, ({ value, release }) => ((this.release = release), value))
    }
    throw expected(
      'serviceLaws',
      '`service` to give an effect or a Resource',
      given,
      '. For a plain one, use F.later(() => service).',
    )
  }

  private effectOf(call: Call): Eff {
    const { F } = this
    const invoke = memberOf('service', this.service, call)
    let given: unknown
    try {
      given = invoke()
    } catch (error) {
      return F.throwError(error)
    }
    const kind = workKind(F, given)
    if (kind === 'effect') return given as Eff
    if (kind === 'stream') return (given as { toArray(): Eff }).toArray()
    const name = call.method.path.join('.')
    throw new TypeError(
      `serviceLaws: ${name} must give an effect or a Stream of ${String(F.URI)}, but gave ${describe(given)}`,
    )
  }
}

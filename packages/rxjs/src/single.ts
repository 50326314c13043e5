import type { Kind } from '@polyfx/functor'
import { type Copy, thisCopy } from '@polyfx/kernel'
import { fiberMaker, type MakeFiber, makeRuntime, ProgramRun } from '@polyfx/runtime'
import { Observable, type Subscriber, type TeardownLogic } from 'rxjs'
import { Fiber, type Sink, type Source } from './fiber'
import { URI } from './uri'

/** How one kind of effect subscribes, given its two operands. */
export type Connect<A, B> = (fiber: Fiber, sink: Sink, a: A, b: B) => void

/**
 * An effect: a cold Observable of one value. Within a fiber it is subscribed to through `connect`, which spares
 * the `Subscriber` that RxJS would put between each two steps.
 */
export class Single<A = never, B = never> extends Observable<unknown> implements Source {
  constructor(
    readonly kind: Connect<A, B>,
    readonly a: A,
    readonly b: B,
  ) {
    super(runForSubscriber)
  }

  get _URI(): URI {
    return URI
  }

  get _copy(): Copy {
    return thisCopy
  }

  /** Shows when an effect is printed in place of its result. */
  get [Symbol.toStringTag](): string {
    return 'ObservableK effect, not run'
  }

  connect(fiber: Fiber, sink: Sink): void {
    this.kind(fiber, sink, this.a, this.b)
  }
}

/** The one cast from an Observable to the type that users see. */
export const toKind = (single: Observable<unknown>): Kind<URI, never> => single as unknown as Kind<URI, never>

/** The one cast back. */
export const toSingle = (fa: Kind<URI, unknown>): Single => fa as unknown as Single

/** Makes the fiber of an effect. */
export const unsafeFiber: MakeFiber<URI> = (fa, run, onExit) => new Fiber(toSingle(fa), run, onExit)

function runForSubscriber(this: Observable<unknown>, subscriber: Subscriber<unknown>): TeardownLogic {
  const runtime = makeRuntime()
  const run = new ProgramRun(fiberMaker(unsafeFiber), runtime, toKind(this), (outcome) => {
    if (outcome._tag === 'Completed') subscriber.next(outcome.value)
    if (outcome._tag !== 'Failed') subscriber.complete()
    else if (subscriber.closed) runtime.reportError(outcome.error)
    else subscriber.error(outcome.error)
  })
  subscriber.add(() => run.cancel())
  run.start()
}

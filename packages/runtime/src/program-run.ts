import type { Canceller, Runtime, Waiter } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'
import { HostedStrand } from './hosted-strand'
import type { MakeFiber } from './run'
import type { MakeStrand, Shared, Strand } from './strand'
import { enqueue } from './task-queue'

/** One run of a program: its main fiber, and the services that all its fibers share. */
export class ProgramRun<F, A> implements Shared<F>, Waiter<A>, Canceller {
  readonly shouldYield: () => boolean
  readonly usesDefaultQueue: boolean
  lastId = 0
  older: Shared<F>['older'] = undefined
  main: Strand<F> | undefined
  private endListeners: Set<() => void> | undefined = undefined

  /** @param makeFiber With `makeStrand`, it makes a fiber and its strand as one object, which is smaller and quicker. */
  constructor(
    private readonly makeFiber: MakeFiber<F> & { readonly makeStrand?: MakeStrand<F> },
    readonly runtime: Runtime,
    fa: Kind<F, A>,
    private onExit: ((outcome: Outcome<A>) => void) | undefined,
  ) {
    this.shouldYield = runtime.shouldYield
    this.usesDefaultQueue = runtime.schedule === enqueue
    this.main = this.makeStrand(fa, undefined, this)
  }

  /** Runs the main fiber up to its first wait, within this call. */
  start(): this {
    this.main?.enter(this.main)
    return this
  }

  cancel(): void {
    this.main?.cancel()
  }

  resume(outcome: Outcome<A>): void {
    const { onExit } = this
    // A fiber that outlives the run must not keep its result alive.
    this.main = this.onExit = undefined
    this.endListeners?.forEach((listener) => listener())
    this.endListeners = undefined
    onExit?.(outcome)
  }

  onEnd(listener: () => void): () => void {
    if (this.main) (this.endListeners ??= new Set()).add(listener)
    else listener()
    return () => void this.endListeners?.delete(listener)
  }

  makeStrand(fa: Kind<F, unknown>, parent: Strand<F> | undefined, onExit: Waiter<unknown>): Strand<F> {
    const { makeFiber } = this
    if (makeFiber.makeStrand) return makeFiber.makeStrand(fa, this, parent, onExit)
    const strand = new HostedStrand(this, parent, onExit)
    strand.fiber = makeFiber(fa, strand, strand)
    return strand
  }
}

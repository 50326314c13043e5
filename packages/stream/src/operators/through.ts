import type { EffectContext } from '@polyfx/async'
import { Deque, quote } from '@polyfx/kernel'
import { done, type Outcome } from '@polyfx/monad-error'
import { badFunction, expected } from '../core/checks'
import type { Machine, Plan } from '../core/machine'
import { OperatorScope } from '../core/operator-scope'
import { type Stage, tellCut } from '../core/parts'
import { staged } from '../core/plans'
import type { Producer } from '../core/producer'
import { sourceOf } from '../sources/from'
import { isAsyncSource, isNodeStream } from '../sources/source-kinds'

type Operator = (items: AsyncIterable<never>, context: EffectContext) => unknown

interface Request {
  readonly resolve: (result: IteratorResult<never, undefined>) => void
  readonly reject: (error: unknown) => void
  promise?: Promise<unknown>
}

/**
 * Upstream, as the user's operator reads it. It is on a fiber of its own, as the operator may give an item while it waits
 * for one. It moves only while a `next` is unanswered.
 */
class Feed<F> {
  /** All that the operator can reach. */
  readonly items: AsyncIterableIterator<never> = {
    [Symbol.asyncIterator]: () => this.items,
    next: () => this.next(),
    // A loop calls this also on its way out with an error, so it must not close upstream as a success.
    return: () => (this.leave('left'), Promise.resolve({ done: true, value: undefined })),
  }
  /** Unset for an operator that is a Node stream: it is destroyed instead, and an error would reach no listener. */
  rejectsAtStop = true
  private readonly requests = new Deque<Request>()
  private readonly scope: OperatorScope<F>
  private readonly producer: Producer<F>
  private state: 'reading' | 'left' | 'stopped' = 'reading'
  /** How upstream has ended. A failure is cleared as it is thrown. */
  private ending: Outcome<unknown> | undefined = undefined

  constructor(
    private readonly run: Machine<F>,
    private readonly out: Stage,
    source: Plan<F>,
  ) {
    const { requests } = this
    const scope = (this.scope = new OperatorScope(run, out, 'Stream.through', () => this.scope.end()))
    scope.frame.halt = () => this.leave('stopped')
    const accept = (item: unknown): void => {
      if (requests.size > 0) requests.shift().resolve({ done: false, value: item as never })
      if (requests.size === 0) this.producer.pause()
    }
    this.producer = scope.produce(source, accept)
    this.producer.beginPaused()
    // The operator may have read far ahead, and a transaction must not commit before its items have been dealt with.
    this.producer.onLastItem = (outcome) => {
      this.ending = outcome
      this.answerAll()
    }
  }

  /** An item of the operator's keeps open what upstream has open now. A cut at the end comes after its last items. */
  pass(item: unknown): unknown {
    if (!this.ending) tellCut(this.out, this.scope.takeCut())
    this.run.guard(this.out, this.producer.run.borrow())
    return item
  }

  private next(): Promise<IteratorResult<never, undefined>> {
    let request!: Request
    const promise = new Promise<IteratorResult<never, undefined>>((resolve, reject) => (request = { resolve, reject }))
    request.promise = promise
    this.requests.push(request)
    if (this.state !== 'reading' || this.ending) this.answerAll()
    else this.producer.room.notify()
    return promise
  }

  private leave(state: 'left' | 'stopped'): void {
    if (this.state === 'reading') this.state = state
    this.scope.halt()
    this.answerAll()
  }

  private answerAll(): void {
    const { scope, requests } = this
    while (requests.size > 0) {
      const { resolve, reject, promise } = requests.shift()
      const { ending } = this
      if (this.state === 'stopped') {
        if (!this.rejectsAtStop) continue
        // An end would have the operator give its last items, as if it had had them all.
        reject(Object.assign(new Error('Stream.through: the stream was stopped'), { name: 'AbortError' }))
        promise?.catch(() => undefined)
      } else if (ending?._tag === 'Failed' && this.state === 'reading') {
        this.ending = done
        scope.failureSeen = true
        reject(ending.error)
      } else resolve({ done: true, value: undefined })
    }
  }
}

/** See `Stream#through`. */
export const through = <F>(source: Plan<F>, f: Operator): Plan<F> =>
  badFunction('through', f) ?? {
    open: (run, out) => {
      const feed = new Feed(run, out, source)
      const operator = sourceOf<F>((context: EffectContext) => {
        const items = f(feed.items, context)
        feed.rejectsAtStop = !isNodeStream(items)
        if (isAsyncSource(items)) return items
        throw expected('through', 'an async iterable, as `async function* (items) {…}` gives', items, quote(f))
      })
      run.startLater(
        staged(operator, () => (item) => feed.pass(item)),
        out,
      )
    },
  }

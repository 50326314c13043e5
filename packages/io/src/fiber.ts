/*
 * The run loop.
 *
 * A fiber is queued, running, waiting or done. `step` runs it in two alternating phases. Going down, it takes a
 * node apart, pushing each node that has work left for afterwards, until it holds a result: a value, an error or
 * a cancel. Going up, it pops nodes and applies those that react to that kind of result, until one gives a new
 * node to go down into, or the stack is empty and the fiber is done.
 *
 * - `next` is what `step` begins with: a node, or the wait whose outcome it needs. It is unset while running.
 * - A cancel only sets `cancelRequested`, and asks the current wait. It becomes a result at a cancel point, if
 *   `mask` is unset: before a wait, before a `Chain`, `Bind`, `Defer`, `Later` or `use` callback, and after a handler
 *   that gives more work. Results that have arrived pass every other node, which is why a timeout loses nothing.
 * - A fiber yields only at a cancel point, so a pause never adds one.
 * - Whatever changes `mask` pushes an `Unmask`, which puts it back for all three kinds of result.
 * - A throw in a callback leaves the stack as it should be, so one `try` around the loop serves them all.
 */
import type { Canceller, Register, Waiter } from '@polyfx/async'
import { type Kind, notAnEffect } from '@polyfx/functor'
import { type Driver, Outcome } from '@polyfx/monad-error'
import type { Run, Task, Wait } from '@polyfx/runtime'
import { badEffect } from './constructors'
import { isNode, Node, Op, toKind, toNode, URI } from './node'

type Callback = (first?: unknown, second?: unknown) => unknown
type Result = Op.Succeed | Op.Fail | Op.Cancel

const CANCEL = new Node(Op.Cancel, undefined, undefined)
const FLATTEN = new Node(Op.Chain, undefined, (node: Node) => node)

/** A fiber of IO. */
export class Fiber implements Task, Canceller {
  /** The top of the stack is kept apart from the rest, so that most fibers never need the array. */
  private top: Node | undefined = undefined
  private below: Node[] | undefined = undefined
  private mask: Node | undefined = undefined
  private cancelRequested = false

  constructor(
    private next: Node | Wait | undefined,
    private readonly run: Run<URI>,
    private onExit: Waiter<unknown> | undefined,
  ) {}

  cancel(): void {
    this.cancelRequested = true
    const { next } = this
    if (next && !this.mask && !isNode(next)) next.cancel()
  }

  step(): void {
    const { next } = this
    this.next = undefined
    let node = isNode(next) ? next : resultOf(next?.outcome as Outcome<unknown>)
    let outcome: Outcome<unknown> | undefined
    for (;;) {
      try {
        outcome = this.loop(node)
        break
      } catch (error) {
        node = new Node(Op.Fail, error, undefined)
      }
    }
    if (outcome) this.exit(outcome)
  }

  /** Runs until the fiber is done, and gives its outcome, or until it has been parked. */
  private loop(start: Node): Outcome<unknown> | undefined {
    const { run } = this
    let node = start
    down: for (;;) {
      let result: Result = Op.Succeed
      let value: unknown
      switch (node.op) {
        case Op.Succeed:
        case Op.Fail:
        case Op.Cancel:
          result = node.op
          value = node.a
          break
        case Op.Chain: {
          const source = node.a as Node
          // Most binds are on a plain value. They skip the stack.
          if (source.op !== Op.Succeed || this.cancelRequested) node = this.push(node, source)
          else if (run.shouldYield()) return this.pause(node, source.a)
          else node = call('chain', node.b, source.a)
          continue
        }
        case Op.Map:
        case Op.Bind:
        case Op.Handle:
        case Op.OnCancel:
          node = this.push(node, node.a)
          continue
        case Op.Defer:
        case Op.Later:
          if (this.isCancelled()) result = Op.Cancel
          else if (run.shouldYield()) return this.pause(node, undefined)
          else if (node.op === Op.Later) value = (node.b as Callback)()
          else {
            node = call('defer', node.b, undefined)
            continue
          }
          break
        case Op.Wait: {
          const next = this.isCancelled() ? CANCEL : this.wait(node.a as Register<unknown>)
          if (!next) return undefined
          node = next
          continue
        }
        default:
          node = this.enter(node)
          continue
      }

      while (this.top) {
        node = this.top
        this.top = this.below?.pop()
        switch (node.op) {
          case Op.Map:
            if (result === Op.Succeed) value = (node.b as Callback)(value)
            continue
          case Op.Chain:
            if (result !== Op.Succeed) continue
            if (this.isCancelled()) break
            if (run.shouldYield()) return this.pause(node, value)
            node = call('chain', node.b, value)
            continue down
          case Op.Bind: {
            if (result !== Op.Succeed) continue
            const next = this.drive(node, value)
            if (!next) return undefined
            node = next
            continue down
          }
          case Op.Handle:
            if (result !== Op.Fail) continue
            node = call('handleErrorWith', node.b, value)
            if (node.op === Op.Succeed || node.op === Op.Fail) continue down
            if (this.isCancelled()) break
            if (run.shouldYield()) return this.pause(FLATTEN, node)
            continue down
          case Op.Acquired:
            if (result !== Op.Succeed) continue
            this.push(new Node(Op.Release, value, node.b), undefined)
            if (this.isCancelled()) break
            if (run.shouldYield()) return this.pause(node, value)
            node = call('bracketCase', node.a, value)
            continue down
          case Op.Release: {
            const release = node.b as Callback
            this.beginFinalizer(result, value)
            node = checked('bracketCase', release, release(node.a, outcomeOf(result, value)))
            continue down
          }
          case Op.OnCancel:
            if (result !== Op.Cancel) continue
            this.beginFinalizer(result, value)
            node = node.b as Node
            continue down
          case Op.Finalized:
            if (result === Op.Fail && node.a === Op.Succeed) continue
            if (result === Op.Fail) run.runtime.reportError(value)
            result = node.a as Result
            value = node.b
            continue
          default:
            this.mask = node.a as Node | undefined
            continue
        }
        // Each `break` above is a cancel point that found a cancel pending.
        result = Op.Cancel
      }
      return outcomeOf(result, value)
    }
  }

  /** Resumes an `fx` block, and keeps at it while it binds plain values. Gives the next node, unless it paused. */
  private drive(bind: Node, first: unknown): Node | undefined {
    const { block, perform, resume } = bind.b as Driver<URI>
    for (let value = first; !this.isCancelled();) {
      if (this.run.shouldYield()) return this.pause(new Node(Op.Chain, undefined, resume), value)
      const instruction = block.resume(value)
      if (instruction?.kind !== 'effect') return toNode(perform(instruction))
      const source = instruction.subject as Node
      if (source.op !== Op.Succeed) return this.push(bind, source)
      value = source.a
    }
    return CANCEL
  }

  /** Goes down into one of the rarer nodes. They are out here to leave the engine's inlining budget to the rest. */
  private enter(node: Node): Node {
    switch (node.op) {
      case Op.Mask:
        return call('uncancellable', node.a, pollOf(this.pushMask()))
      case Op.Poll:
        if (node.b === this.mask) this.mask = (this.pushMask().a as Node).a as Node | undefined
        return node.a as Node
      case Op.Bracket:
        this.push(node.b as Node, undefined)
        this.pushMask()
        return node.a as Node
      default:
        return this.resume(node.a as Node, node.b)
    }
  }

  /** Lets go of `onExit`: an error's stack holds this fiber, and must not keep its handle from being collected. */
  private exit(outcome: Outcome<unknown>): void {
    const { onExit } = this
    this.onExit = undefined
    onExit?.resume(outcome)
  }

  private isCancelled(): boolean {
    return this.cancelRequested && this.mask === undefined
  }

  /** Leaves `node` for the way up, and gives `source` to go down into. */
  private push(node: Node, source: unknown): Node {
    const { top, below } = this
    if (top && below) below.push(top)
    else if (top) this.below = [top]
    this.top = node
    return source as Node
  }

  private pushMask(): Node {
    const unmask = new Node(Op.Unmask, this.mask, undefined)
    this.push(unmask, undefined)
    return (this.mask = unmask)
  }

  private beginFinalizer(result: Result, value: unknown): void {
    this.push(new Node(Op.Finalized, result, value), undefined)
    this.pushMask()
  }

  /** Goes to the back of the queue, to call the callback of `node` with `value` when its turn comes. */
  private pause(node: Node, value: unknown): undefined {
    this.next = new Node(Op.Resume, node, value)
    this.run.schedule(this)
    return undefined
  }

  /** Takes the step that `pause` put off, without asking to yield again. */
  private resume({ op, a, b }: Node, value: unknown): Node {
    if (this.isCancelled()) return CANCEL
    if (op === Op.Later) return new Node(Op.Succeed, (b as Callback)(), undefined)
    return op === Op.Acquired ? call('bracketCase', a, value) : call(op === Op.Defer ? 'defer' : 'chain', b, value)
  }

  /** Starts a wait. Gives its result if that came at once, and otherwise parks the fiber. */
  private wait(register: Register<unknown>): Node | undefined {
    const wait = this.run.startWait(register, this)
    if (wait.outcome) return resultOf(wait.outcome)
    this.next = wait
    // `register` itself may have set off the cancel.
    if (this.isCancelled()) wait.cancel()
    return undefined
  }
}

function resultOf(outcome: Outcome<unknown>): Node {
  if (outcome._tag === 'Completed') return new Node(Op.Succeed, outcome.value, undefined)
  return outcome._tag === 'Failed' ? new Node(Op.Fail, outcome.error, undefined) : CANCEL
}

function outcomeOf(result: Result, value: unknown): Outcome<unknown> {
  if (result === Op.Succeed) return Outcome.completed(value)
  return result === Op.Fail ? Outcome.failed(value) : Outcome.cancelled
}

const call = (where: string, callback: unknown, argument: unknown): Node =>
  checked(where, callback, (callback as Callback)(argument))

function checked(where: string, callback: unknown, returned: unknown): Node {
  if (isNode(returned)) return returned
  throw notAnEffect(where, URI, callback, returned)
}

const pollOf =
  (mask: Node) =>
  (fa: unknown): Kind<URI, unknown> =>
    badEffect('poll', fa) ?? toKind(new Node(Op.Poll, fa, mask))

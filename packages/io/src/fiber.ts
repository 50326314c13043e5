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
 *   `mask` is unset: before a wait, before a `Chain`, `Defer` or `Later` callback, and after a handler that gives
 *   more work. Results that have arrived pass every other node, which is why a timeout loses nothing.
 * - A fiber yields only at a cancel point, so a pause never adds one.
 * - Whatever changes `mask` pushes an `Unmask`, which puts it back for all three kinds of result.
 * - A throw in a callback leaves the stack as it should be, so one `try` around the loop serves them all.
 */
import type { Canceller, Register, Waiter } from '@polyfx/async'
import type { Run, Task, Wait } from '@polyfx/effect'
import { type Kind, notAnEffect } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { badEffect } from './constructors'
import { Node, Op, toKind, URI } from './node'

type Callback = (argument?: unknown) => unknown
type ResultOp = Op.Succeed | Op.Fail | Op.Cancel

/** The stack is a linked list: a push is one small allocation, and a waiting fiber holds no spare capacity. */
class Frame {
  constructor(
    readonly node: Node,
    readonly below: Frame | undefined,
  ) {}
}

const CANCEL = new Node(Op.Cancel, undefined, undefined)
const FINALIZED = new Node(Op.Finalized, undefined, undefined)

/** A fiber of IO. */
export class Fiber implements Task, Canceller {
  private stack: Frame | undefined = undefined
  private mask: Node | undefined = undefined
  private cancelRequested = false

  constructor(
    private next: Node | Wait | undefined,
    private readonly run: Run<URI>,
    private readonly onExit: Waiter<unknown>,
  ) {}

  cancel(): void {
    this.cancelRequested = true
    const { next } = this
    if (next && !this.mask && !(next instanceof Node)) next.cancel()
  }

  step(): void {
    const { next } = this
    this.next = undefined
    let node = next instanceof Node ? next : resultOf(next?.outcome as Outcome<unknown>)
    let outcome: Outcome<unknown> | undefined
    for (;;) {
      try {
        outcome = this.loop(node)
        break
      } catch (error) {
        node = new Node(Op.Fail, error, undefined)
      }
    }
    if (outcome) this.onExit.resume(outcome)
  }

  /** Runs until the fiber is done, and gives its outcome, or until it has been parked. */
  private loop(start: Node): Outcome<unknown> | undefined {
    const { run } = this
    let node = start
    down: for (;;) {
      let result: ResultOp = Op.Succeed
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
          if (source.op === Op.Succeed && !this.cancelRequested) {
            if (run.shouldYield()) return this.pause(node, source.a)
            node = checked('chain', node.b, (node.b as Callback)(source.a))
          } else {
            this.stack = new Frame(node, this.stack)
            node = source
          }
          continue
        }
        case Op.Map:
        case Op.Handle:
        case Op.OnCancel:
          this.stack = new Frame(node, this.stack)
          node = node.a as Node
          continue
        case Op.Defer:
        case Op.Later:
          if (this.isCancelled()) result = Op.Cancel
          else if (run.shouldYield()) return this.pause(node, undefined)
          else if (node.op === Op.Later) value = (node.b as Callback)()
          else {
            node = checked('defer', node.b, (node.b as Callback)())
            continue
          }
          break
        case Op.Wait: {
          const next = this.isCancelled() ? CANCEL : this.wait(node.a as Register<unknown>)
          if (!next) return undefined
          node = next
          continue
        }
        case Op.Mask:
          node = checked('uncancellable', node.a, (node.a as Callback)(pollOf(this.pushMask())))
          continue
        case Op.Poll:
          node = this.poll(node)
          continue
        default:
          node = this.resume(node.a as Node, node.b)
          continue
      }

      for (let frame = this.stack; frame; frame = this.stack) {
        this.stack = frame.below
        node = frame.node
        switch (node.op) {
          case Op.Chain:
            if (result !== Op.Succeed) break
            if (this.isCancelled()) result = Op.Cancel
            else if (run.shouldYield()) return this.pause(node, value)
            else {
              node = checked('chain', node.b, (node.b as Callback)(value))
              continue down
            }
            break
          case Op.Map:
            if (result === Op.Succeed) value = (node.b as Callback)(value)
            break
          case Op.Handle:
            if (result !== Op.Fail) break
            node = checked('handleErrorWith', node.b, (node.b as Callback)(value))
            if (node.op > Op.Fail) node = new Node(Op.Defer, undefined, constant(node))
            continue down
          case Op.OnCancel:
            if (result !== Op.Cancel) break
            this.pushMask()
            this.stack = new Frame(FINALIZED, this.stack)
            node = node.b as Node
            continue down
          case Op.Finalized:
            if (result === Op.Fail) run.runtime.reportError(value)
            result = Op.Cancel
            break
          default:
            this.mask = node.a as Node | undefined
        }
      }
      if (result === Op.Succeed) return Outcome.completed(value)
      return result === Op.Fail ? Outcome.failed(value) : Outcome.cancelled
    }
  }

  private isCancelled(): boolean {
    return this.cancelRequested && this.mask === undefined
  }

  /** Goes to the back of the queue, to call the callback of a `Chain`, `Defer` or `Later` when its turn comes. */
  private pause(node: Node, value: unknown): undefined {
    this.next = new Node(Op.Resume, node, value)
    this.run.schedule(this)
    return undefined
  }

  /** Takes the step that `pause` put off, without asking to yield again. */
  private resume(paused: Node, value: unknown): Node {
    if (this.isCancelled()) return CANCEL
    const callback = paused.b as Callback
    if (paused.op === Op.Later) return new Node(Op.Succeed, callback(), undefined)
    return paused.op === Op.Defer ? checked('defer', callback, callback()) : checked('chain', callback, callback(value))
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

  private pushMask(): Node {
    const unmask = new Node(Op.Unmask, this.mask, undefined)
    this.stack = new Frame(unmask, this.stack)
    return (this.mask = unmask)
  }

  /** Lifts the innermost mask, if it is the one that this `Poll` belongs to. */
  private poll({ a: source, b: mask }: Node): Node {
    if (mask === this.mask) {
      this.pushMask()
      this.mask = (mask as Node).a as Node | undefined
    }
    return source as Node
  }
}

function resultOf(outcome: Outcome<unknown>): Node {
  if (outcome._tag === 'Completed') return new Node(Op.Succeed, outcome.value, undefined)
  return outcome._tag === 'Failed' ? new Node(Op.Fail, outcome.error, undefined) : CANCEL
}

function checked(where: string, callback: unknown, returned: unknown): Node {
  if (returned instanceof Node) return returned
  throw notAnEffect(where, URI, callback, returned)
}

// Closures are made out here. One inside `loop` would move the variables that it uses to the heap.

const constant = (node: Node) => (): Node => node

const pollOf =
  (mask: Node) =>
  (fa: unknown): Kind<URI, unknown> =>
    badEffect('poll', fa) ?? toKind(new Node(Op.Poll, fa, mask))

/*
 * The run loop.
 *
 * A fiber is queued, running, waiting or done. `step` runs it in two alternating phases. Going down, it takes a
 * node apart, pushing each node that has work left for afterwards, until it holds a result: a value, an error or
 * a cancel. Going up, it pops nodes and applies those that react to that kind of result, until one gives a new
 * node to go down into, or the stack is empty and the fiber is done.
 *
 * - `next` is what `step` begins with: a node, or the wait whose outcome it needs. While running it is unset, but
 *   on the way to `WAITED`, and for a moment after `bindAtOnce`.
 * - A cancel only sets `cancelRequested`, and asks the current wait. It becomes a result at a cancel point, if
 *   `mask` is unset: before a wait, before a `Chain`, `Defer`, `Later` or `use` callback, before a block begins or
 *   gets a value, and after a handler that gives more work. Results that have arrived pass every other node.
 * - A fiber yields only at a cancel point, so a pause never adds one.
 * - Whatever changes `mask` pushes an `Unmask`, which puts it back for all three kinds of result.
 * - An `fx` block is a `Frame`, and one more above each resource that it holds. The top one gets every result until
 *   the block ends. After that they all let results pass. The block is on the fiber's list for just as long.
 * - A throw in a callback leaves the stack as it should be, so one `try` around the loop serves them all.
 */
import type { Register, Waiter } from '@polyfx/async'
import { type Kind, notAnEffect } from '@polyfx/functor'
import { addBlockFrames, Block, type BlockDefinition, type Instruction } from '@polyfx/monad'
import { type BracketArgs, Outcome } from '@polyfx/monad-error'
import { FiberContext, PendingWait, type RunState, type Snapshot, type Wait } from '@polyfx/runtime'
import { badEffect } from './constructors'
import { isNode, Node, Op, toKind, URI } from './node'

type Callback = (first?: unknown, second?: unknown) => unknown
type Result = Op.Succeed | Op.Fail | Op.Cancel

const CANCEL = new Node(Op.Cancel, undefined, undefined)
// These two stand for a result that is at hand elsewhere, which spares a node for each wait and each block.
const WAITED = new Node(Op.Waited, undefined, undefined)
const RETURNED = new Node(Op.Returned, undefined, undefined)
const FLATTEN = new Node(Op.Chain, undefined, (node: Node) => node)

/** A fiber of IO. */
export class Fiber extends FiberContext<URI> {
  /** The top of the stack is kept apart from the rest, so that most fibers never need the array. */
  private top: Node | undefined = undefined
  private below: Node[] | undefined = undefined
  private mask: Node | undefined = undefined
  private cancelRequested = false

  constructor(
    private next: Node | Wait | undefined,
    runState: RunState<URI>,
    snapshot: Snapshot,
    onExit: Waiter<unknown>,
  ) {
    super(runState, snapshot, onExit)
  }

  get wait(): PendingWait<unknown> | undefined {
    return this.next instanceof PendingWait ? this.next : undefined
  }

  cancel(): void {
    this.cancelRequested = true
    const { next } = this
    if (next && !this.mask && !isNode(next)) next.cancel()
  }

  step(): void {
    const { next } = this
    let node = WAITED
    if (isNode(next)) {
      node = next
      this.next = undefined
    }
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
    const { shouldYield } = this.runState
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
        case Op.Waited: {
          const outcome = (this.next as Wait).outcome as Outcome<unknown>
          this.next = undefined
          if (outcome._tag === 'Completed') value = outcome.value
          else if (outcome._tag === 'Cancelled') result = Op.Cancel
          else {
            result = Op.Fail
            value = outcome.error
          }
          break
        }
        case Op.Returned:
          value = ((this.top as Node).a as Block).result
          break
        case Op.Chain: {
          const source = node.a as Node
          // Most binds are on a plain value or a thunk. They skip the stack.
          if (this.cancelRequested || (source.op !== Op.Succeed && source.op !== Op.Later)) {
            node = this.push(node, source)
            continue
          }
          if (source.op === Op.Succeed) value = source.a
          else if (shouldYield()) return this.pause(this.push(node, source), undefined)
          else value = apply(source.b)
          if (this.isCancelled()) node = CANCEL
          else if (shouldYield()) return this.pause(node, value)
          else node = call('chain', node.b, value)
          continue
        }
        case Op.Map:
        case Op.Handle:
        case Op.OnCancel:
          node = this.push(node, node.a)
          continue
        case Op.Defer:
        case Op.Later:
        case Op.Block:
          if (this.isCancelled()) result = Op.Cancel
          else if (shouldYield()) return this.pause(node, undefined)
          else if (node.op === Op.Later) value = apply(node.b)
          else {
            node = node.op === Op.Block ? this.begin(node) : call('defer', node.b, undefined)
            continue
          }
          break
        case Op.Pause:
          return this.pause(node.a as Node, node.b)
        case Op.Wait: {
          const next = this.isCancelled() ? CANCEL : this.await(node.a as Register<unknown>)
          if (!next) return undefined
          node = next
          continue
        }
        default:
          node = this.open(node)
          continue
      }

      while (this.top) {
        node = this.top
        this.top = this.below?.pop()
        switch (node.op) {
          case Op.Map:
            if (result === Op.Succeed) value = mapped(node.b, value)
            continue
          case Op.Chain:
            if (result !== Op.Succeed) continue
            if (this.isCancelled()) break
            if (shouldYield()) return this.pause(node, value)
            node = call('chain', node.b, value)
            continue down
          case Op.Frame: {
            const block = node.a as Block
            if (!block.open || result === Op.Cancel || (result === Op.Succeed && this.isCancelled())) {
              if (this.block === block) this.block = block.outer
              if (!block.open) continue
              this.close(block)
              break
            }
            this.push(node, undefined)
            if (result === Op.Succeed && shouldYield()) return this.pause(node, value)
            node = result === Op.Succeed ? this.drive(node, value) : this.recover(node, value)
            continue down
          }
          case Op.Handle:
            if (result !== Op.Fail) continue
            addBlockFrames(value)
            node = call('handleErrorWith', node.b, value)
            if (node.op === Op.Succeed || node.op === Op.Fail) continue down
            if (this.isCancelled()) break
            if (shouldYield()) return this.pause(FLATTEN, node)
            continue down
          case Op.Acquired:
            if (result !== Op.Succeed) continue
            this.push(new Node(Op.Release, value, node.b), undefined)
            if (this.isCancelled()) break
            if (shouldYield()) return this.pause(node, value)
            node = call('bracketCase', node.a, value)
            continue down
          case Op.Release: {
            if (result === Op.Fail) addBlockFrames(value)
            node = finalizerOf(node, outcomeOf(result, value))
            if (node.op === Op.Succeed) continue
            this.beginFinalizer(result, value)
            continue down
          }
          case Op.OnCancel:
            if (result !== Op.Cancel) continue
            this.beginFinalizer(result, value)
            node = node.b as Node
            continue down
          case Op.Finalized:
            if (result === Op.Fail && node.a === Op.Succeed) continue
            if (result === Op.Fail) this.runtime.reportError(value)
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

  /**
   * Binds a value or a thunk within the `yield*` of the running block, with the checks that the loop would make. If it
   * must stop midway, it leaves the node to go on with in `next`, and the generator yields.
   */
  bindAtOnce(effect: unknown, bind: { done: boolean; value: unknown }): void {
    const { top, runState } = this
    if (top?.op !== Op.Frame || !(top.a as Block).isRunning || this.cancelRequested) return
    // A block of another, eager monad may be running inside this one's generator.
    if (!isNode(effect)) return
    const node = effect
    let value = node.a
    if (node.op === Op.Later) {
      if (runState.shouldYield()) return void (this.next = new Node(Op.Pause, node, undefined))
      try {
        value = apply(node.b)
      } catch (error) {
        return void (this.next = new Node(Op.Fail, error, undefined))
      }
      if (this.isCancelled()) return void (this.next = CANCEL)
    } else if (node.op !== Op.Succeed) return
    if (runState.shouldYield()) return void (this.next = new Node(Op.Pause, top, value))
    bind.done = true
    bind.value = value
  }

  /** Starts a block, and gives the first node that it yields. */
  private begin({ a: definition, b: args }: Node): Node {
    this.block = new Block(definition as BlockDefinition, args as unknown[] | undefined, this.block)
    const frame = new Node(Op.Frame, this.block, undefined)
    return this.drive(this.push(frame, frame), undefined)
  }

  /** Resumes the block on top, and gives the next node that it yields. */
  private drive(frame: Node, value: unknown): Node {
    return this.nodeFor(frame, (frame.a as Block).resume(value))
  }

  /** Throws an error into the block on top. If that goes on, it is a handler that gives more work. */
  private recover(frame: Node, error: unknown): Node {
    const block = frame.a as Block
    const next = this.nodeFor(frame, block.fail(error))
    if (!block.open) return next
    if (this.isCancelled()) return CANCEL
    return this.runState.shouldYield() ? new Node(Op.Pause, FLATTEN, next) : next
  }

  /** What the block of `frame` asks for, or else its result. */
  private nodeFor(frame: Node, instruction: Instruction | undefined): Node {
    const { next } = this
    this.next = undefined
    if (next) return next as Node
    if (instruction) return instruction.kind === 'bracket' ? hold(frame, instruction) : (instruction.subject as Node)
    const block = frame.a as Block
    if (block.needsClosing) this.close(block)
    return RETURNED
  }

  private close(block: Block): void {
    try {
      block.close()
    } catch (error) {
      this.runtime.reportError(error)
    }
  }

  /** Goes down into one of the rarer nodes. They are out here to leave the engine's inlining budget to the rest. */
  private open(node: Node): Node {
    switch (node.op) {
      case Op.Mask:
        return call('uncancellable', node.a, pollOf(this.pushMask()))
      case Op.Poll:
        if (node.b === this.mask) this.mask = (this.pushMask().a as Node).a as Node | undefined
        return node.a as Node
      case Op.Bracket:
        this.push(node.b as Node, undefined)
        if ((node.a as Node).op !== Op.Succeed) this.pushMask()
        return node.a as Node
      default:
        return this.resume(node.a as Node, node.b)
    }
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
    this.schedule(this)
    return undefined
  }

  /** Takes the step that `pause` put off, without asking to yield again. */
  private resume(node: Node, value: unknown): Node {
    const { op, a, b } = node
    if (op === Op.Frame && this.top !== node) this.push(node, undefined)
    if (this.isCancelled()) return CANCEL
    if (op === Op.Block) return this.begin(node)
    if (op === Op.Frame) return this.drive(node, value)
    if (op === Op.Later) return new Node(Op.Succeed, (b as Callback)(), undefined)
    return op === Op.Acquired ? call('bracketCase', a, value) : call(op === Op.Defer ? 'defer' : 'chain', b, value)
  }

  /** Starts a wait. Gives its result if that came at once, and otherwise parks the fiber. */
  private await(register: Register<unknown>): Node | undefined {
    const wait = this.startWait(register)
    this.next = wait
    if (wait.outcome) return WAITED
    // `register` itself may have set off the cancel.
    if (this.isCancelled()) wait.cancel()
    return undefined
  }

  protected startWait(register: Register<unknown>): Wait {
    return new PendingWait().start(register, this)
  }
}

function outcomeOf(result: Result, value: unknown): Outcome<unknown> {
  if (result === Op.Succeed) return Outcome.completed(value)
  return result === Op.Fail ? Outcome.failed(value) : Outcome.cancelled
}

/** `$.bracket`, whose `use` is the rest of the block. */
function hold(frame: Node, { subject }: Instruction): Node {
  const { acquire, release, around } = subject as BracketArgs<URI>
  const use = (resource: unknown): Kind<URI, unknown> => {
    const rest = toKind(new Node(Op.Resume, frame, resource))
    return around ? around(rest) : rest
  }
  return new Node(Op.Bracket, acquire, new Node(Op.Acquired, use, release))
}

/** What a `Release` must run. A throw must not reach the loop, where it would take the place of the result. */
function finalizerOf({ a: resource, b: release }: Node, outcome: Outcome<unknown>): Node {
  try {
    return checked('bracketCase', release, (release as Callback)(resource, outcome))
  } catch (error) {
    return new Node(Op.Fail, error, undefined)
  }
}

// Not `node.b()`, which would hand the node to the callback as `this`, and show it in a stack as `Node.b`.
const apply = (thunk: unknown): unknown => (thunk as Callback)()
const mapped = (f: unknown, value: unknown): unknown => (f as Callback)(value)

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

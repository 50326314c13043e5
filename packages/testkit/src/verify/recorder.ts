import type { ConcurrentEffect } from '@polyfx/effect'
import { type OpenBlock, runningLine } from '@polyfx/monad'
import type { Outcome } from '@polyfx/monad-error'
import { currentFiber, type FiberContext } from '@polyfx/runtime'
import type { VirtualClock } from '../virtual-clock'
import type { Fault } from './deviation'
import type { SchedulerObserver, Turn } from './guided-scheduler'
import type { FaultyCall } from './injector'
import type { Path } from './path'
import { isSameLine, type Place, placeOf } from './place'
import { callText, outcomeText, preview } from './preview'
import type { RunObserver } from './run'
import type { StoryEvent } from './story'
import { type Actor, Tracks } from './tracks'
import { withLines } from './with-lines'

type Fiber = FiberContext<unknown>

/** Where a fiber's innermost block was, when the run had taken so many steps. */
export interface Sighting {
  readonly step: number
  readonly actor: Actor
  readonly block: OpenBlock | undefined
  readonly place: Place | undefined
}

/** A stack is slow to take. A long run is noted at its start, and for this long around its deviations and its end. */
const FIRST_STEPS = 2000
const NEAR_STEPS = 200

const FAULT_TEXTS: Record<Fault, string> = {
  fail: 'fails, and does nothing',
  lostReply: 'acts, and then fails: its reply is lost',
  lateReply: 'acts, but will answer an hour late',
  lateStart: 'is held up, and will act an hour late',
  brokenStream: 'breaks',
  ignoredCancel: 'is held up, and will act in an hour even if cancelled',
}

/** Notes the events of a run, for its story. */
export class Recorder implements RunObserver, SchedulerObserver {
  readonly events: StoryEvent[] = []
  readonly sightings: Sighting[] = []
  readonly scheduler: SchedulerObserver = this
  private readonly tracks = new Tracks()
  /** Where each block was last seen. */
  private readonly blocks = new Map<OpenBlock | undefined, Place | undefined>()
  private readonly landmarks: number[]
  /** The ordering whose other fiber has yet to run. */
  private passing: StoryEvent | undefined = undefined
  private clock!: VirtualClock
  private path!: Path

  /**
   * @param landmarks The steps at which the run deviates and ends.
   * @param hasChains Whether to note the lines outside blocks too.
   */
  constructor(
    landmarks: ReadonlyArray<number>,
    private readonly hasChains: boolean,
  ) {
    this.landmarks = [...landmarks]
  }

  get wantsLines(): boolean {
    const { steps = 0 } = this.path ?? {}
    return steps < FIRST_STEPS || this.landmarks.some((landmark) => Math.abs(steps - landmark) < NEAR_STEPS)
  }

  begins<F>(F: ConcurrentEffect<F>, clock: VirtualClock, path: Path): ConcurrentEffect<F> {
    this.clock = clock
    this.path = path
    return this.hasChains ? withLines(F, (frame) => this.isNoting && this.callback(placeOf(frame))) : F
  }

  started(program: unknown): void {
    this.tracks.program = program
  }

  ends(outcome: Outcome<unknown>): void {
    this.add({
      kind: 'end',
      text: `the program ${outcome._tag === 'Cancelled' ? 'has stopped' : outcomeText(outcome)}`,
    })
  }

  beforeTask(fiber: Fiber | undefined): void {
    if (!fiber) return
    if (!this.path.isOpen && !this.tracks.program) return this.tracks.inSetup(fiber)
    const track = this.tracks.of(fiber)
    track.isResuming = true
    if (this.passing) this.passing.other = track
    this.passing = undefined
  }

  afterTask(fiber: Fiber | undefined): void {
    // One that is alive and does not wait has been paused, or is on its way through a Promise.
    if (!fiber || !this.isNoting || (fiber.isAlive && !fiber.wait)) return
    this.atStep(fiber)
    const actor = this.tracks.of(fiber)
    // It has run only plain code, or more of the same line.
    if (actor.isResuming && actor.place && actor.calls === 0) this.add({ kind: 'resumes', actor, place: actor.place })
    actor.isResuming = false
  }

  atStep(fiber: Fiber | undefined): void {
    if (!fiber || !this.isNoting) return
    const { block } = fiber
    const place = placeOf(block && (block.locate()[0] ?? (fiber === currentFiber() ? runningLine() : undefined)))
    this.sightings.push({ step: this.path.steps, actor: this.tracks.of(fiber), block, place })
    if (!place || isSameLine(place, this.blocks.get(block))) return
    this.blocks.set(block, place)
    this.tracks.of(fiber).firstCallback = undefined
    this.line(fiber, place)
  }

  deviates(how: 'ordering' | 'cancel', fiber: Fiber | undefined, turn: Turn): void {
    const shown = how === 'cancel' && turn !== 'running' ? this.lastAlive() : fiber
    const waitsOn = shown?.wait?.outcome ? undefined : shown?.wait?.waitsOn
    const actor = shown && this.tracks.of(shown)
    const event = this.add({ kind: how, turn, waitsOn, actor, place: this.tracks.whereIs(shown) })
    if (how === 'ordering') this.passing = event
  }

  beginsEffect(call: FaultyCall, fault: Fault | undefined): (outcome: Outcome<unknown>) => void {
    const track = this.tracks.of(currentFiber())
    const begun = this.call(call, fault, fault ? FAULT_TEXTS[fault] : 'begins')
    track.calls++
    return (outcome) => {
      track.calls--
      if (!begun || (outcome._tag === 'Failed' && (fault === 'fail' || fault === 'lostReply'))) return
      const text = outcomeText(outcome)
      if (!fault && this.events.at(-1) === begun && begun.time === this.clock.time) begun.text = text
      else this.add({ ...begun, kind: 'call', text })
    }
  }

  beginsStream(call: FaultyCall, fault: Fault | undefined): () => void {
    const texts = { ...FAULT_TEXTS, lostReply: 'will fail after its last item', lateReply: 'will end an hour late' }
    this.call(call, fault, fault ? texts[fault] : 'is read')
    return () => void this.call(call, undefined, 'has given all its items, and fails')
  }

  breaks(call: FaultyCall, item: unknown): void {
    this.call(call, 'brokenStream', `gives ${preview(item)}, and then breaks`)
  }

  actsLate(call: FaultyCall): void {
    const track = this.tracks.of(currentFiber())
    const event = this.call(call, undefined, 'acts now')
    // A call that ignores a cancel has a fiber of its own, which is not the user's.
    if (event && track.calls === 0 && call.faults.includes('ignoredCancel')) [event.actor, track.calls] = [undefined, 1]
  }

  private get isNoting(): boolean {
    return this.path.isOpen && this.wantsLines
  }

  private call(call: FaultyCall, fault: Fault | undefined, text: string): StoryEvent | undefined {
    if (fault) this.landmarks.push(this.path.steps)
    if (!this.isNoting) return undefined
    const fiber = currentFiber()
    const actor = this.tracks.of(fiber)
    const inBlock = placeOf(fiber?.block?.locate()[0])
    if (inBlock) this.blocks.set(fiber?.block, inBlock)
    const place = (actor.place = placeOf(call.site) ?? inBlock ?? this.tracks.whereIs(fiber))
    actor.isResuming = false
    const before = this.events.at(-1)
    if (before?.kind === 'line' && before.actor === actor && isSameLine(before.place, place)) this.events.pop()
    return this.add({ kind: fault ? 'fault' : 'call', actor, place, call: callText(call), text })
  }

  /** `yield* $(read)` says enough of a `read` that is one line. So its first line is told only if a second follows. */
  private callback(place: Place | undefined): void {
    const fiber = currentFiber()
    const actor = this.tracks.of(fiber)
    const first = actor.firstCallback
    if (!place || actor.calls > 0 || isSameLine(place, actor.place)) return
    if (fiber?.block && !first) actor.firstCallback = this.add({ kind: 'line', actor, place, isHidden: true })
    else if (!first?.isHidden || !isSameLine(place, first.place)) {
      if (first) first.isHidden = false
      this.line(fiber, place)
    }
  }

  private line(fiber: Fiber | undefined, place: Place | undefined): void {
    const actor = this.tracks.of(fiber)
    if (!place || actor.calls > 0 || isSameLine(place, actor.place)) return
    actor.place = place
    actor.isResuming = false
    this.add({ kind: 'line', actor, place })
  }

  private add(event: Omit<StoryEvent, 'time' | 'step'>): StoryEvent {
    const timed = { ...event, time: this.clock.time, step: this.path.steps }
    this.events.push(timed)
    return timed
  }

  /** Of the program's fibers that are left, the one that had the last event. */
  private lastAlive(): Fiber | undefined {
    const isLeft = ({ actor }: { readonly actor?: Actor | undefined }): boolean =>
      actor?.fiber?.isAlive === true && actor.fiber.runState === this.tracks.program
    return (this.events.findLast(isLeft) ?? this.sightings.findLast(isLeft))?.actor?.fiber
  }
}

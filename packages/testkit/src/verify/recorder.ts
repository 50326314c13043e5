import type { ConcurrentEffect } from '@polyfx/effect'
import { runningLine } from '@polyfx/monad'
import type { Outcome } from '@polyfx/monad-error'
import { currentFiber, type FiberContext } from '@polyfx/runtime'
import type { VirtualClock } from '../virtual-clock'
import type { Fault } from './deviation'
import type { SchedulerObserver } from './guided-scheduler'
import type { FaultyCall } from './injector'
import type { Path } from './path'
import { isSameLine, type Place, placeOf } from './place'
import { callText, outcomeText } from './preview'
import type { RunObserver } from './run'
import type { Actor, StoryEvent } from './story'
import { withLines } from './with-lines'

type Fiber = FiberContext<unknown>

/** What is known of a fiber. */
interface Track extends Actor {
  /** The line of its last event. */
  place: Place | undefined
  /** Where its innermost block was last seen. */
  blockPlace: Place | undefined
  /** How many faulty calls it is in. Their own lines are left out, as the call says more. */
  calls: number
  /** Whether it has been given a turn, and has had no event in that. */
  isResuming: boolean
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
  readonly scheduler: SchedulerObserver = this
  private readonly tracks = new Map<Fiber | undefined, Track>()
  private readonly runs: unknown[] = []
  private readonly landmarks: number[]
  private last: Fiber | undefined = undefined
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
    return this.hasChains ? withLines(F, (frame) => this.isNoting && this.line(currentFiber(), placeOf(frame))) : F
  }

  ends(outcome: Outcome<unknown>): void {
    this.add({
      kind: 'end',
      text: `the program ${outcome._tag === 'Cancelled' ? 'has stopped' : outcomeText(outcome)}`,
    })
  }

  beforeTask(fiber: Fiber | undefined): void {
    if (!fiber) return
    this.last = fiber
    const track = this.trackOf(fiber)
    track.isResuming = true
    if (this.passing) this.passing.other = track
    this.passing = undefined
  }

  afterTask(fiber: Fiber | undefined): void {
    if (!fiber || !this.isNoting) return
    this.atStep(fiber)
    const track = this.trackOf(fiber)
    // It has run only plain code, or more of the same line.
    const hasStepped = fiber.wait !== undefined || !fiber.isAlive
    if (hasStepped && track.isResuming && track.place && track.calls === 0)
      this.add({ kind: 'resumes', actor: track, place: track.place })
    track.isResuming = false
  }

  atStep(fiber: Fiber | undefined): void {
    if (!fiber || !this.isNoting) return
    this.last = fiber
    const track = this.trackOf(fiber)
    const place = placeOf(
      fiber.block && (fiber.block.locate()[0] ?? (fiber === currentFiber() ? runningLine() : undefined)),
    )
    if (!place || isSameLine(place, track.blockPlace)) return
    track.blockPlace = place
    this.line(fiber, place)
  }

  deviates(how: 'ordering' | 'cancel', fiber: Fiber | undefined, wasRunning: boolean): void {
    const shown = how === 'cancel' && !wasRunning ? this.lastAlive() : fiber
    const actor = shown && this.trackOf(shown)
    const place = shown && this.whereIs(shown)
    const waitsOn = shown?.wait?.outcome ? undefined : shown?.wait?.waitsOn
    if (how === 'cancel') {
      const state = !actor ? '' : waitsOn ? `waits on ${waitsOn} when ` : 'is here when '
      this.add({ kind: 'cancel', actor, place, text: `${state}the program is cancelled` })
    } else this.passing = this.add({ kind: wasRunning ? 'paused' : 'passed', actor, place })
  }

  beginsEffect(call: FaultyCall, fault: Fault | undefined): (outcome: Outcome<unknown>) => void {
    const track = this.trackOf(currentFiber())
    const begun = this.call(call, fault, '')
    track.calls++
    return (outcome) => {
      track.calls--
      if (!begun || (outcome._tag === 'Failed' && (fault === 'fail' || fault === 'lostReply'))) return
      const text = outcomeText(outcome)
      if (!fault && this.events.at(-1) === begun && begun.time === this.clock.time) begun.text = text
      else this.add({ ...begun, kind: 'call', text })
    }
  }

  beginsStream(call: FaultyCall, fault: Fault | undefined): void {
    const ending = fault === 'lostReply' ? 'will fail after its last item' : 'will end an hour late'
    const begun = this.call(call, fault, 'is read')
    if (begun && (fault === 'lostReply' || fault === 'lateReply')) begun.text = ending
  }

  breaks(call: FaultyCall, items: number): void {
    const broken = this.call(call, 'brokenStream', '')
    if (broken) broken.text = `breaks after item ${items}`
  }

  actsLate(call: FaultyCall): void {
    this.call(call, undefined, 'acts now')
  }

  private get isNoting(): boolean {
    return this.path.isOpen && this.wantsLines
  }

  private call(call: FaultyCall, fault: Fault | undefined, text: string): StoryEvent | undefined {
    if (fault) this.landmarks.push(this.path.steps)
    if (!this.isNoting) return undefined
    const fiber = currentFiber()
    const actor = this.trackOf(fiber)
    const inBlock = placeOf(fiber?.block?.locate()[0])
    const place = placeOf(call.site) ?? inBlock ?? (fiber && this.whereIs(fiber))
    actor.blockPlace = inBlock ?? actor.blockPlace
    actor.place = place
    actor.isResuming = false
    const before = this.events.at(-1)
    if (before?.kind === 'line' && before.actor === actor && isSameLine(before.place, place)) this.events.pop()
    const said = fault ? FAULT_TEXTS[fault] : text || 'begins'
    return this.add({ kind: fault ? 'fault' : 'call', actor, place, call: callText(call), text: said })
  }

  private line(fiber: Fiber | undefined, place: Place | undefined): void {
    const actor = this.trackOf(fiber)
    if (!place || actor.calls > 0 || isSameLine(place, actor.place)) return
    actor.place = place
    actor.isResuming = false
    this.add({ kind: 'line', actor, place })
  }

  private add(event: Omit<StoryEvent, 'time'>): StoryEvent {
    const timed = { ...event, time: this.clock.time }
    this.events.push(timed)
    return timed
  }

  /** The line of its last event, or else that of a fiber which waits for it. */
  private whereIs(first: Fiber): Place | undefined {
    for (let fiber: Fiber | undefined = first; fiber; fiber = fiber.awaitedBy) {
      const place = this.tracks.get(fiber)?.place ?? placeOf(fiber.block?.locate()[0])
      if (place) return place
    }
    return undefined
  }

  /** Of the fibers that are left, the one that had the last event. */
  private lastAlive(): Fiber | undefined {
    const alive = new Map(
      [...this.tracks].flatMap(([fiber, track]) => (fiber?.isAlive ? [[track as Actor, fiber] as const] : [])),
    )
    const actor = this.events.findLast(({ actor }) => actor && alive.has(actor))?.actor
    return actor ? alive.get(actor) : this.last?.isAlive ? this.last : undefined
  }

  private trackOf(fiber: Fiber | undefined): Track {
    const known = this.tracks.get(fiber)
    if (known) return known
    // Each run numbers its fibers from 1.
    if (fiber && !this.runs.includes(fiber.runState)) this.runs.push(fiber.runState)
    const run = this.runs.indexOf(fiber?.runState)
    const name = fiber ? `fiber ${fiber.id}${run > 0 ? ` of run ${run + 1}` : ''}` : ''
    const track: Track = { name, place: undefined, blockPlace: undefined, calls: 0, isResuming: false }
    this.tracks.set(fiber, track)
    return track
  }
}

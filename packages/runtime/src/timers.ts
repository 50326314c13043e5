/*
 * The timers of the default `Runtime`.
 *
 * Nearly every timeout is cleared long before it is due, and a timer of Node's costs a tenth of a whole request. So a long
 * one first waits in a list. One timer sweeps that list, and only what it finds there gets a timer of its own.
 */
import {
  type Alarm,
  builtin,
  realClearTimeout,
  realNow,
  realSetTimeout,
  setImmediate,
  type SetTimer,
} from '@polyfx/async'
import { LinkedList, ListNode } from '@polyfx/kernel'
import { timersAreFake } from './fairness'
import { enqueue, fireTimer } from './task-queue'
import { currentZone } from './zone'

/** The longest delay that `setTimeout` takes, about 25 days. It fires a longer one at once. */
export const MAX_TIMER_MS = 2 ** 31 - 1

const SWEEP_MS = 500

/** Whether the timers were Node's own at load. Others may be fakes that nothing marks. */
const hasNodeTimers = setImmediate && !timersAreFake() && realSetTimeout === builtin('node:timers')?.setTimeout

type Timer = ReturnType<typeof setTimeout>

const waiting = new LinkedList<LongTimer>()
let sweeper: Timer | undefined

class LongTimer extends ListNode {
  readonly began = realNow()
  private own: Timer | undefined = undefined

  constructor(
    private readonly ms: number,
    private readonly alarm: Alarm,
  ) {
    super()
  }

  /** It is a millisecond late, so that a sleep of the same length wins. */
  setOwn(): void {
    this.leave()
    const left = Math.ceil(this.began + this.ms - realNow())
    const ring = (): void => this.alarm.ring()
    if (left < 0) ring()
    else this.own = realSetTimeout(fireTimer, left + 1, ring)
  }

  cancel(): void {
    this.leave()
    if (this.own) realClearTimeout(this.own)
    else if (!waiting.first) stopSweeper()
  }
}

/** It is a task, so that work which never waits sets no timer. The tasks before it may have taken long. */
function startSweeper(): void {
  if (!waiting.first || sweeper) return
  if (realNow() - waiting.first.began > SWEEP_MS / 2) sweep()
  else sweeper = realSetTimeout(sweep, SWEEP_MS)
}

function stopSweeper(): void {
  realClearTimeout(sweeper)
  sweeper = undefined
}

function sweep(): void {
  while (waiting.first) waiting.first.setOwn()
  stopSweeper()
}

/** Fake timers, zones and workerd's requests must each see their own timers. */
function shared(ms: number, alarm: Alarm): LongTimer | undefined {
  if (!hasNodeTimers || setTimeout !== realSetTimeout || currentZone() || ms < 2 * SWEEP_MS || ms >= MAX_TIMER_MS)
    return undefined
  if (!waiting.first) enqueue(startSweeper)
  return waiting.add(new LongTimer(ms, alarm))
}

function own(ms: number, task: () => void): () => void {
  let id: Timer
  // Fake timers may be turned on or off before it is cleared, and each kind can clear only its own.
  let clear: typeof clearTimeout
  const arm = (left: number): void => {
    const fire = (): void => (left > MAX_TIMER_MS ? arm(left - MAX_TIMER_MS) : fireTimer(task))
    clear = clearTimeout
    id = setTimeout(fire, Math.min(left, MAX_TIMER_MS))
  }
  arm(Math.ceil(ms))
  return () => clear(id)
}

/** The default `Runtime.setTimer`. */
export const setTimer: SetTimer = Object.assign(own, { shared })

// Each effect that a user hands to the kit may fail or stall, and one that stalls may ignore its cancel too.
import { Cache, CircuitBreaker, Pool, Resource } from 'polyfx/std'
import type { Fault } from 'polyfx/testkit'
import type { AnyF } from '../../../../../test/support/interpreters'
import { type Fx, type Play, stage } from './stage'

const MINUTE = 60_000
const FAULTS: Fault[] = ['fail', 'lostReply', 'lateReply', 'lateStart', 'ignoredCancel']

/** Callers come with no time limit. A late effect takes an hour, and each must have its answer long before. */
function patiently(...[F, context]: Parameters<Play>) {
  const given = stage(F, context)
  const { must, caller, faulty } = given
  return {
    ...given,
    stalling: <S extends object>(name: string, service: S): S => faulty(name, service, FAULTS),
    soon: (at: number, fa: Fx): Fx =>
      F.map(caller({ at }, fa), () => must(context.monotonic() < 20 * MINUTE, 'one stall keeps nobody waiting for it')),
    /** Runs `fa` when all that was late has ended. */
    atLast: (fa: Fx): Fx => F.followedBy(F.sleep(180 * MINUTE), fa),
  }
}

/** A `stuckMs` reports what it gives up, which `verify` would take for a fault of the pool's. */
const allowingStuck = (F: Parameters<Play>[0]): typeof F => ({
  ...F,
  wait: (register) =>
    F.wait((waiter, supervisor) => {
      const { runtime } = supervisor
      const reportError = (error: unknown) => void (/stuckMs/.test(String(error)) || runtime.reportError(error))
      const spawn: typeof supervisor.spawn = (fa, onExit) => supervisor.spawn(fa, onExit)
      return register(waiter, { runtime: { ...runtime, reportError }, spawn, onEnd: (f) => supervisor.onEnd(f) })
    }),
})

export const stallingPool =
  (options: { max: number; min?: number; stuckMs?: number; graceMs?: number }): Play =>
  (F, context) => {
    const { must, stalling, soon, atLast, together, noneHidden, noTimerLeft } = patiently(F, context)
    const open = new Set<{ isDirty: boolean }>()
    const server = stalling('server', {
      connect: F.sleep(1),
      ping: F.sleep(1),
      rollBack: F.sleep(1),
      hangUp: F.sleep(1),
    })
    const connect = F.map(server.connect, () => ({ isDirty: false }))
    const connection = Resource.make(
      F,
      F.map(connect, (member) => (open.add(member), member)),
      (member) => (must(open.delete(member), 'a member is closed once'), server.hangUp),
    )
    const made = Pool.make(allowingStuck(F), connection, {
      ...options,
      check: () => server.ping,
      reset: (member) => F.map(server.rollBack, () => void (member.isDirty = false)),
    })
    const work = (member: { isDirty: boolean }): Fx =>
      F.defer(() => {
        must(open.has(member) && !member.isDirty, 'a member is lent only when it is open and has been reset')
        member.isDirty = true
        return F.map(F.sleep(2), () => (member.isDirty = false))
      })
    return F.map(made.allocate, ({ value: { use, invalidate, stats }, release }) => {
      const leaving = use((member) => F.timeout(work(member), 1))
      const afterwards = F.fx(function* ($) {
        const { idle, busy, opening, closing } = yield* $(stats)
        must(idle === open.size && !busy && !opening && !closing, 'at rest, all that are open are idle')
        yield* $(F.followedBy(use(work), release))
        must(open.size === 0, 'the release has closed every member')
        noneHidden()
        noTimerLeft()
      })
      return {
        program: together([
          soon(0, leaving),
          soon(
            3,
            use((member) => F.followedBy(work(member), invalidate(member))),
          ),
          soon(9, use(work)),
        ]),
        invariant: () => atLast(afterwards),
      }
    })
  }

export const stallingCache =
  (options: { graceMs?: number; stuckMs?: number }): Play =>
  (F, context) => {
    const { must, stalling, soon, atLast, caller, together, noneHidden, noTimerLeft } = patiently(F, context)
    let version = 0
    const lookup = stalling('lookup', () => F.defer(() => F.as(F.sleep(2), version)))
    return F.map(Cache.make<AnyF, string, number>(F, { lookup, capacity: 1, ...options }), ({ get, invalidate }) => {
      const read = F.defer(() => {
        const least = version
        return F.map(get('a'), (seen) => must(seen >= least, 'no get after an invalidate sees the old value'))
      })
      const write = F.defer(() => F.uncancellable(() => (version++, invalidate('a'))))
      // The last lookup may stall with nobody behind it, so those who come for it have a time limit.
      const round = (at: number): Fx => soon(at, F.followedBy(write, caller({ timeout: 6 * MINUTE }, read)))
      return {
        program: together([caller({ timeout: 1 }, read), soon(0, read), round(1), round(7 * MINUTE)]),
        invariant: () => atLast(F.map(read, () => (noneHidden(), noTimerLeft()))),
      }
    })
  }

export const stallingBreaker: Play = (F, context) => {
  const { must, fault, stalling, caller, together } = patiently(F, context)
  const callee = stalling('callee', F.sleep(1))
  return F.map(CircuitBreaker.make(F, { maxFailures: 1, resetAfter: 10 }), ({ run, state }) => {
    const closed = F.map(state, (now) => must(now === 'closed', 'a sound callee closes it, beside a stalled trial'))
    const trials = [10, 25, 40, 55].map((at) => caller({ at }, run(callee)))
    const opening = caller({}, run(F.defer(() => F.throwError(fault()))))
    return {
      program: together([...trials, opening, caller({ at: 70 }, F.followedBy(run(F.unit), closed))]),
      invariant: () => true,
    }
  })
}

import { Pool, Resource } from 'polyfx/std'
import type { AnyF } from '../../../../../test/support/interpreters'
import { type Fx, type Play, stage, type Timing } from './stage'

interface Borrower extends Timing {
  readonly holds?: number
  readonly invalidates?: boolean
  readonly withGet?: boolean
}

export interface PoolCast {
  readonly max: number
  readonly min?: number
  readonly idleMs?: number
  readonly check?: 'passes' | 'refusesFirst'
  /** When the linked fiber of the first member may fail. */
  readonly diesAfter?: number
  /** With it, the program opens the pool, and closes it so long after, whoever is in line. */
  readonly closesAfter?: number
  readonly borrowers: Borrower[]
}

interface Member {
  readonly id: number
  state: 'free' | 'lent' | 'checking' | 'closed'
  isBad: boolean
  isUsed: boolean
}

export const pool =
  ({ max, min = 0, idleMs, check, diesAfter, closesAfter, borrowers }: PoolCast): Play =>
  (F, context) => {
    const { must, injected, faulty, pause, caller, together, noneHidden, noTimerLeft } = stage(F, context)
    const members: Member[] = []
    let open = 0

    const opening = F.later((): Member => {
      must(++open <= max, 'at most max are open')
      return members[members.push({ id: members.length, state: 'free', isBad: false, isUsed: false }) - 1] as Member
    })
    const closing = (member: Member): Fx => {
      must(member.state === 'free', `a member is closed once, when nobody has it, and not while ${member.state}`)
      member.state = 'closed'
      return F.map(F.sleep(1), () => open--)
    }
    const dying = F.followedBy(pause(diesAfter), faulty('heartbeat', F.never, ['fail']))
    const connection = Resource.lift(F, F.sleep(1))
      .chain(() => Resource.make(F, opening, closing))
      .chain((m) => (m.id === 0 && diesAfter ? Resource.linked(F, dying).map(() => m) : Resource.of(F, m)))

    const occupy = (member: Member, state: Member['state'], fa: Fx): Fx =>
      F.bracket(
        F.later(() => {
          must(member.state === 'free', `only a free member is handed out, and not one that is ${member.state}`)
          must(!member.isBad, 'a member that was invalidated or refused is not handed out')
          must(!check || !member.isUsed || state === 'checking', 'a member is checked before it is lent again')
          member.isUsed = state === 'lent'
          member.state = state
        }),
        () => fa,
        () => F.later(() => (member.state = 'free')),
      )
    const checking = faulty('check', (m: Member) =>
      F.map(occupy(m, 'checking', F.sleep(1)), () => !(m.isBad = check === 'refusesFirst' && !m.id)),
    )
    const made = Pool.make(F, faulty('connection', connection), { max, min, idleMs, check: check && checking })

    const borrow = (pool: Pool<AnyF, Member>, { holds = 1, invalidates, withGet, ...timing }: Borrower): Fx => {
      const spoil = (m: Member): Fx => F.map(pool.invalidate(m), () => (m.isBad = true))
      const work = (m: Member): Fx => occupy(m, 'lent', F.followedBy(pause(holds), invalidates ? spoil(m) : F.unit))
      return caller(timing, withGet ? pool.get.use(work) : pool.use(work))
    }
    const allClosed = (): void => must(open === 0, 'the release of the pool has closed every member')
    const atLast = F.later(() => (allClosed(), noneHidden(), noTimerLeft()))

    if (closesAfter !== undefined) {
      const joins: Fx[] = []
      const start = (pool: Pool<AnyF, Member>): Fx =>
        F.traverse(borrowers, (b) => F.map(F.fork(borrow(pool, b)), (fiber) => joins.push(fiber.join)))
      const life = caller(
        {},
        made.use((pool) => F.followedBy(start(pool), pause(closesAfter))),
      )
      const ending = F.defer(() => (allClosed(), F.traverse(joins, (join) => join)))
      return F.of({ program: F.guarantee(life, ending), invariant: () => atLast })
    }
    return F.map(made.allocate, ({ value: pool, release }) => {
      const hold = (count: number): Fx => (count > 0 ? pool.use(() => hold(count - 1)) : F.unit)
      const afterwards = F.fx(function* ($) {
        // Long enough for an open or a close that is late.
        yield* $(F.sleep(4 * 3_600_000))
        const { idle, busy, waiting } = yield* $(pool.stats)
        must(busy === 0 && waiting === 0 && idle === open, 'at rest, all that are open are idle')
        must(idleMs === undefined || idle <= min, 'those beyond min expire')
        must(idle >= min || injected.length > 0, 'min are kept open')
        yield* $(F.followedBy(hold(max), release))
        yield* $(atLast)
      })
      return { program: together(borrowers.map((b) => borrow(pool, b))), invariant: () => afterwards }
    })
  }

/* Faults that a call shows, by failing or by being late. */
import { retry, Schedule } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import type { Plant } from './plant'

export const calls: Record<string, Plant> = {
  'a double charge after a lost reply': {
    needs: ['lostReply'],
    setup: (F, { faulty, mended }) => {
      const charges = new Set<string>()
      const bank = faulty({ charge: (key: string) => F.later(() => void charges.add(key)) }, { name: 'bank' })
      let attempts = 0
      const pay = F.defer(() => bank.charge(mended ? 'order' : `attempt ${++attempts}`))
      return { program: retry(F, pay, Schedule.recurs(2)), invariant: () => charges.size <= 1 }
    },
  },

  'a double charge after a late reply under a timeout': {
    needs: ['lateReply'],
    setup: (F, { faulty, mended }) => {
      const charged: string[] = []
      const bank = faulty({ charge: (card: string) => F.later(() => charged.push(card)) }, { name: 'bank' })
      const program = F.fx(function* ($) {
        const receipt = yield* $(F.timeoutTo(bank.charge('visa'), 5000, F.of('no answer')))
        if (receipt === 'no answer' && !mended) yield* $(bank.charge('amex'))
      })
      return { program, invariant: () => charged.length <= 1 }
    },
  },

  'a lease that expires before a late write': {
    needs: ['lateStart'],
    cancel: false,
    setup: (F, { faulty, mended }) => {
      let leases = 0
      const written: number[] = []
      const write = (lease: number) => F.later(() => void ((mended && lease < leases) || written.push(lease)))
      const disk = faulty({ write }, { name: 'disk' })
      const leader = (startsAt: number) =>
        F.fx(function* ($) {
          yield* $(F.sleep(startsAt))
          const lease = yield* $(F.later(() => ++leases))
          yield* $(disk.write(lease))
        })
      return { program: F.parTupled(leader(0), leader(30_000)), invariant: () => written.join() !== '2,1' }
    },
  },

  'a cancel during a recovery': {
    needs: ['fail', 'cancel'],
    setup: (F, { faulty, mended }) => {
      let [reserved, shipped] = [0, 0]
      const courier = faulty({ ship: () => F.later(() => shipped++) }, { name: 'courier', faults: ['fail'] })
      const release = F.fx(function* ($) {
        yield* $(F.sleep(10))
        yield* $(F.later(() => reserved--))
      })
      const reserve = F.later(() => reserved++)
      const program = F.uncancellable((poll) =>
        F.fx(function* ($) {
          yield* $(reserve)
          const result = yield* $(F.attempt(F.onCancel(poll(courier.ship()), release)))
          if (result._tag === 'Left') yield* $(mended ? release : poll(release))
        }),
      )
      return { program, invariant: () => reserved === shipped }
    },
  },

  'a retry of a stream that repeats its items': {
    needs: ['brokenStream'],
    cancel: false,
    setup: (F, { faulty, mended }) => {
      const rows = (from: number) => Stream.range(F, from, 3)
      const feed = faulty({ rows }, { name: 'feed', faults: ['fail', 'brokenStream'] })
      const saved: number[] = []
      const offset = F.later(() => (mended ? saved.length : 0))
      const program = Stream.lift(F, offset)
        .chain((from) => feed.rows(from))
        .retry(Schedule.recurs(2))
        .tap((row) => F.later(() => saved.push(row)))
        .fold(0, (count) => count + 1)
      return { program, invariant: () => saved.join() === '0,1,2' }
    },
  },

  'an endless retry of what has already happened': {
    needs: ['lostReply'],
    setup: (F, { faulty, mended }) => {
      let exists = false
      const create = () => F.defer(() => (exists ? F.throwError('exists') : F.later(() => (exists = true))))
      const users = faulty({ create }, { name: 'users' })
      const signUp = F.handleErrorWith(users.create(), (error) =>
        mended && error === 'exists' ? F.of(true) : F.throwError(error),
      )
      return { program: retry(F, signUp, Schedule.spaced(1000)), invariant: () => true }
    },
  },

  'a write that lands after its cancel': {
    needs: ['ignoredCancel'],
    cancel: false,
    setup: (F, { faulty, mended }) => {
      let stored = 0
      const put = (version: number) => F.later(() => void (stored = mended ? Math.max(stored, version) : version))
      const store = faulty({ put }, { name: 'store', faults: ['lateStart', 'lateReply', 'ignoredCancel'] })
      const program = F.fx(function* ($) {
        yield* $(F.timeoutTo(store.put(1), 1000, F.unit))
        yield* $(store.put(2))
      })
      return { program, invariant: () => stored === 2 }
    },
  },

  'a flag that a failure leaves set': {
    needs: ['fail'],
    cancel: false,
    setup: (F, { faulty, mended }) => {
      let isSyncing = false
      const server = faulty({ push: () => F.unit }, { name: 'server' })
      const done = F.later(() => (isSyncing = false))
      const program = F.fx(function* ($) {
        yield* $(F.later(() => (isSyncing = true)))
        yield* $(mended ? F.guarantee(server.push(), done) : server.push())
        yield* $(done)
      })
      return { program, invariant: () => !isSyncing }
    },
  },
}

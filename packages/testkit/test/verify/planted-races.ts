/* Faults that an ordering or a cancel shows. */
import { right } from 'fp-ts/Either'
import { Queue, Semaphore } from 'polyfx/std'
import { gate } from '../../../../test/support/harness'
import type { AnyF } from '../../../../test/support/interpreters'
import type { Plant } from './plant'

export const races: Record<string, Plant> = {
  'a lost update, 60 steps into a fiber': {
    needs: ['other'],
    cancel: false,
    setup: (F, { mended }) => {
      let total = 0
      const add = F.fx(function* ($) {
        const seen = yield* $(F.later(() => total))
        yield* $(F.later(() => (total = (mended ? total : seen) + 1)))
      })
      const importRows = F.fx(function* ($) {
        for (let row = 0; row < 60; row++) yield* $(F.later(() => row))
        yield* $(add)
      })
      return { program: F.parTupled(importRows, add), invariant: () => total === 2 }
    },
  },

  'a seat that is checked, and then sold twice': {
    needs: ['other'],
    setup: (F, { mended }) =>
      F.map(Semaphore.make(F, 1), (lock) => {
        const buyers: string[] = []
        const book = (name: string) =>
          F.fx(function* ($) {
            const isFree = yield* $(F.later(() => buyers.length === 0))
            if (isFree) yield* $(F.later(() => buyers.push(name)))
          })
        const program = F.parTraverse(['Ann', 'Bo'], (name) => (mended ? lock.withPermit(book(name)) : book(name)))
        return { program, invariant: () => buyers.length <= 1 }
      }),
  },

  'a torn read, for which the writer and the reader must both be paused': {
    needs: ['other', 'other'],
    cancel: false,
    setup: (F, { mended }) => {
      const account = { version: 0, debit: 0, credit: 0 }
      let isTorn = false
      const post = F.fx(function* ($) {
        yield* $(F.later(() => account.version++))
        yield* $(F.later(() => (account.debit += 5)))
        yield* $(F.later(() => (account.credit += 5)))
        yield* $(F.later(() => account.version++))
      })
      const audit = F.fx(function* ($) {
        const version = yield* $(F.later(() => account.version))
        if (version % 2 === 1) return
        const debit = yield* $(F.later(() => account.debit))
        const credit = yield* $(F.later(() => account.credit))
        const after = yield* $(F.later(() => account.version))
        if (mended ? after === version : after === version || after % 2 === 1) isTorn = debit !== credit
      })
      return { program: F.parTupled(audit, post), invariant: () => !isTorn }
    },
  },

  'a stale cache fill': {
    needs: ['other'],
    cancel: false,
    setup: (F, { mended }) => {
      let [stored, writes] = ['old', 0]
      let cached: string | undefined
      const read = F.fx(function* ($) {
        const before = writes
        const value = yield* $(F.later(() => stored))
        yield* $(F.later(() => (cached = mended && writes !== before ? undefined : value)))
      })
      const write = F.fx(function* ($) {
        yield* $(F.later(() => (stored = 'new')))
        yield* $(F.later(() => ((cached = undefined), writes++)))
      })
      return { program: F.parTupled(read, write), invariant: () => cached !== 'old' }
    },
  },

  'two locks that are taken in either order': {
    needs: ['other'],
    setup: (F, { mended }) =>
      F.map(F.parTupled(Semaphore.make(F, 1), Semaphore.make(F, 1)), ([ann, bo]) => {
        const transfer = (from: typeof ann, to: typeof ann) =>
          F.fx(function* ($) {
            yield* $(from.withPermit(F.defer(() => to.withPermit(F.unit))))
          })
        const program = F.parTupled(transfer(ann, bo), mended ? transfer(ann, bo) : transfer(bo, ann))
        return { program, invariant: () => true }
      }),
  },

  'a lost wake-up': {
    needs: ['other'],
    setup: (F, { mended }) => {
      let isReady = false
      let wake: (() => void) | undefined
      const waiter = F.fx(function* ($) {
        if (yield* $(F.later(() => isReady))) return
        yield* $(F.async((resume) => (mended && isReady ? resume(right(0)) : (wake = () => resume(right(0))))))
      })
      const notifier = F.fx(function* ($) {
        yield* $(F.later(() => (isReady = true)))
        yield* $(F.later(() => wake?.()))
      })
      return { program: F.parTupled(waiter, notifier), invariant: () => true }
    },
  },

  'a result that is stored after its Promise has told the reader': {
    needs: ['other'],
    cancel: false,
    setup: (F, { mended }) => {
      const { open, opened } = gate()
      let [token, sent] = ['', '']
      const request = F.fx(function* ($) {
        yield* $(F.effect(() => opened))
        yield* $(F.later(() => (sent = token)))
      })
      const logIn = F.fx(function* ($) {
        if (!mended) yield* $(F.later(open))
        yield* $(F.later(() => (token = 'secret')))
        yield* $(F.later(open))
      })
      return { program: F.parTupled(request, logIn), invariant: () => sent === 'secret' }
    },
  },

  'a leak between an acquire and its guarantee': {
    needs: ['cancel'],
    setup: (F, { mended }) => {
      let open = 0
      const connect = F.later(() => open++)
      const close = F.later(() => open--)
      const query = F.sleep(5)
      const leaky = F.fx(function* ($) {
        yield* $(connect)
        yield* $(F.guarantee(query, close))
      })
      const safe = F.uncancellable((poll) => F.followedBy(connect, F.guarantee(poll(query), close)))
      return { program: mended ? safe : leaky, invariant: () => open === 0 }
    },
  },

  'a job that is lost between its take and its record': {
    needs: ['cancel'],
    setup: (F, { mended }) =>
      F.fx(function* ($) {
        const jobs = yield* $(Queue.bounded<AnyF, string>(F, 1))
        yield* $(jobs.offer('mail'))
        const claimed: string[] = []
        const claim = (take: typeof jobs.take) =>
          F.fx(function* ($) {
            const job = yield* $(take)
            yield* $(F.later(() => claimed.push(job)))
          })
        const program = mended ? F.uncancellable((poll) => claim(poll(jobs.take))) : claim(jobs.take)
        return { program, invariant: () => F.map(jobs.size, (queued) => queued + claimed.length === 1) }
      }),
  },

  'two timers that are due together': {
    needs: ['other'],
    cancel: false,
    setup: (F, { mended }) => {
      let [validUntil, wasRefused] = [1000, false]
      const renew = F.fx(function* ($) {
        yield* $(F.sleep(mended ? 900 : 1000))
        validUntil += 1000
      })
      const poll = F.fx(function* ($) {
        yield* $(F.followedBy(F.sleep(500), F.sleep(500)))
        wasRefused = validUntil <= 1000
      })
      return { program: F.parTupled(renew, poll), invariant: () => !wasRefused }
    },
  },

  'a fork whose own error goes unobserved': {
    needs: ['other'],
    cancel: false,
    setup: (F, { mended }) => {
      let config: { url: string } | undefined
      const load = F.later(() => (config = { url: '/ping' }))
      const ping = F.later(() => (config as { url: string }).url)
      const program = F.fx(function* ($) {
        if (mended) yield* $(load)
        yield* $(F.fork(ping))
        yield* $(load)
        yield* $(F.sleep(10))
      })
      return { program, invariant: () => true }
    },
  },
}

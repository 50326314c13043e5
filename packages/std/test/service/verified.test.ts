import { verify } from 'polyfx/testkit'
import { onEachInterpreter } from '../../../../test/support/interpreters'
import { batcher } from './scenarios/batcher'
import { cache, memo, raisingCache } from './scenarios/cache'
import { breaker, first, limiter, scheduled } from './scenarios/calls'
import { pool } from './scenarios/pool'
import type { Play } from './scenarios/stage'
import { stallingBreaker, stallingCache, stallingPool } from './scenarios/stalls'
import { topic } from './scenarios/topic'

/** The first caller of each is the one that `verify` cancels. */
const plays: Array<[title: string, play: Play]> = [
  [
    'Pool, when a borrower gives up as a member comes back',
    pool({ max: 1, borrowers: [{ withGet: true, invalidates: true }, { timeout: 2 }] }),
  ],
  ['Pool, with a check', pool({ max: 1, min: 1, check: 'passes', borrowers: [{}, { at: 2, timeout: 1 }] })],
  ['Pool, when a check refuses', pool({ max: 1, min: 1, check: 'refusesFirst', borrowers: [{}] })],
  [
    'Pool, when members expire and die',
    pool({ max: 2, min: 1, idleMs: 1, diesAfter: 2, borrowers: [{}, { holds: 2 }] }),
  ],
  [
    'Pool, when it closes on its borrowers',
    pool({ max: 2, min: 1, closesAfter: 1, borrowers: [{ holds: 2 }, {}, { at: 1 }] }),
  ],
  [
    'Cache, with an invalidate during a lookup',
    cache({ calls: [{ does: 'get' }, { does: 'invalidate', at: 1 }, { does: 'get', at: 2 }] }),
  ],
  [
    'Cache, with a set and a refresh during a lookup',
    cache({ calls: [{ does: 'get' }, { does: 'refresh', at: 1, timeout: 1 }, { does: 'set', at: 2 }] }),
  ],
  [
    'Cache, as values expire and make room',
    cache({ capacity: 1, ttl: 1, calls: [{ does: 'get', key: 'b' }, { does: 'get' }, { does: 'get', at: 3 }] }),
  ],
  ['Cache, when its lookups raise', raisingCache([{}, { timeout: 2 }, { at: 1 }])],
  ['Pool, when any of its effects stalls', stallingPool({ max: 2, graceMs: 1 })],
  ['Pool, when it has one slot and a stuckMs', stallingPool({ max: 1, stuckMs: 100 })],
  ['Cache, when a lookup stalls across an invalidate', stallingCache({})],
  ['Cache, with a graceMs and a stuckMs', stallingCache({ graceMs: 1, stuckMs: 100 })],
  ['CircuitBreaker, when a trial stalls', stallingBreaker],
  [
    'Batcher',
    batcher({ maxSize: 2, waitMs: 1 }, [
      { key: 'a' },
      { key: 'b', at: 1, timeout: 2 },
      { key: 'a', at: 1 },
      { key: 'c', at: 1 },
    ]),
  ],
  ['memoizeSuccess', memo([{}, { timeout: 2 }, { at: 3 }])],
  ['CircuitBreaker', breaker(1, [{ at: 3 }, { fails: true }, { at: 2 }, { at: 3 }])],
  ['RateLimiter', limiter({ limit: 2, per: 4, burst: 2 }, [{ at: 1 }, {}, {}, { timeout: 2 }, { at: 1 }])],
  [
    'Topic, when a publisher waits',
    topic({ capacity: 1, whenFull: 'wait' }, [
      { at: 1, publishes: [1, 2, 3] },
      { takes: 3, patience: 1 },
    ]),
  ],
  [
    'Topic, when it shuts down',
    topic({ capacity: 1, whenFull: 'dropOldest' }, [
      { takes: 2 },
      { at: 1, publishes: [1, 2] },
      { at: 1, shutsDown: true },
    ]),
  ],
  ['firstSuccess', first([-1, 2, 2], { timeout: 2 })],
  ['retry', scheduled('retry', 1, { timeout: 4 })],
  ['repeat', scheduled('repeat', 0)],
]

/** The other interpreters are slower, so they get a few small scenarios. */
const few = plays.filter(([title]) => /check refuses|an invalidate|retry/.test(title))

onEachInterpreter('The service kit keeps its promises', (make, name) => {
  test.each(name === 'IO' ? plays : few)('%s', async (_, play) => {
    expect(await verify(make, play, { depth: 1 })).toMatchObject({ depth: 1 })
  })
})

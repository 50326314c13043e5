import { IO } from 'polyfx/io'
import { Batcher, Cache, CircuitBreaker, Pool, RateLimiter, Resource, Scope, Topic } from 'polyfx/std'
import { named } from '../coordination/support'

const structures = {
  Pool: [(options: never) => Pool.make(IO, Resource.of(IO, 1), options).use(IO.of), { max: 2 }],
  Batcher: [(options: never) => Batcher.make(IO, options), { load: IO.of }],
  Cache: [(options: never) => Cache.make(IO, options), { lookup: IO.of, capacity: 1 }],
  RateLimiter: [(options: never) => RateLimiter.make(IO, options), { limit: 1, per: 1 }],
  CircuitBreaker: [(options: never) => CircuitBreaker.make(IO, options), { maxFailures: 1, resetAfter: 1 }],
  Topic: [(options: never) => Topic.make(IO, options), { capacity: 1, whenFull: 'wait' }],
  Scope: [(options: never) => Scope.make(IO, options).use(IO.of), {}],
} as const

test.each([
  ['Pool', 'max', 0, 'RangeError'],
  ['Pool', 'max', undefined, 'TypeError'],
  ['Pool', 'min', 3, 'RangeError'],
  ['Pool', 'idleMs', NaN, 'RangeError'],
  ['Pool', 'check', true, 'TypeError'],
  ['Pool', 'reset', IO.unit, 'TypeError'],
  ['Pool', 'graceMs', -1, 'RangeError'],
  ['Pool', 'stuckMs', '1s', 'TypeError'],
  ['Batcher', 'load', undefined, 'TypeError'],
  ['Batcher', 'maxSize', 0, 'RangeError'],
  ['Batcher', 'waitMs', Infinity, 'RangeError'],
  ['Batcher', 'keyOf', 'id', 'TypeError'],
  ['Cache', 'graceMs', NaN, 'RangeError'],
  ['Cache', 'stuckMs', null, 'TypeError'],
  ['Cache', 'lookup', IO.unit, 'TypeError'],
  ['Cache', 'capacity', 1.5, 'RangeError'],
  ['Cache', 'ttl', '5s', 'TypeError'],
  ['Cache', 'keyOf', 'id', 'TypeError'],
  ['RateLimiter', 'limit', Infinity, 'RangeError'],
  ['RateLimiter', 'per', 0, 'RangeError'],
  ['RateLimiter', 'burst', 0, 'RangeError'],
  ['CircuitBreaker', 'maxFailures', 0, 'RangeError'],
  ['CircuitBreaker', 'resetAfter', -1, 'RangeError'],
  ['CircuitBreaker', 'isFailure', null, 'TypeError'],
  ['Topic', 'capacity', 0, 'RangeError'],
  ['Topic', 'whenFull', 'toString', 'TypeError'],
  ['Scope', 'drainMs', -1, 'RangeError'],
] as const)('%s refuses a bad %s by name (%#)', (structure, option, value, name) => {
  const [make, good] = structures[structure]
  const error = named(name, new RegExp(`^${structure}.make: ${option} must be`))
  return expect(IO.runPromise<unknown>(make({ ...good, [option]: value } as never))).rejects.toEqual(error)
})

test.each(Object.entries(structures))(
  '%s refuses an unknown option, or a number for them all',
  async (_, [make, good]) => {
    await expect(IO.runPromise<unknown>(make({ ...good, size: 1 } as never))).rejects.toThrow('there is no option size')
    await expect(IO.runPromise<unknown>(make(5 as never))).rejects.toThrow('expected options like')
  },
)

test('a missing instance throws, and an effect is no Resource', async () => {
  expect(() => Cache.make({} as never, {} as never)).toThrow('Cache.make: expected an instance of Concurrent')
  const pool = Pool.make(IO, IO.unit as never, { max: 1 })
  await expect(IO.runPromise(pool.use(IO.of))).rejects.toThrow('Pool.make: expected a Resource')
})

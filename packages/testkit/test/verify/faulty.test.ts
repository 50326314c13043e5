import type { Outcome } from 'polyfx'
import { makeIO } from 'polyfx/io'
import { PromiseK } from 'polyfx/promise'
import { Queue, readerT, Resource } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { type Faulty, verify } from 'polyfx/testkit'
import type { Fx } from '../../../../test/support/harness'
import { type AnyF, onEachInterpreter } from '../../../../test/support/interpreters'

const endOf = (outcome: Outcome<unknown>) => (outcome._tag === 'Failed' ? `fails ${outcome.error}` : outcome._tag)

onEachInterpreter('faulty', (make) => {
  const F = make()

  /** What is logged in each run, with the hour of each entry, and then how the run ended. */
  async function behaviours(
    build: (faulty: Faulty, note: (entry: unknown) => Fx<void>) => Fx<unknown>,
    cancel = false,
  ) {
    const seen = new Set<string>()
    await verify(
      make,
      (_, { faulty, runtime }) => {
        const log: string[] = []
        const at = () => (runtime.now() < 3_600_000 ? '' : ' late')
        const program = build(faulty, (entry) => F.later(() => void log.push(`${entry}${at()}`)))
        return { program, invariant: (outcome) => seen.add([...log, endOf(outcome) + at()].join(', ')) }
      },
      { depth: 1, cancel },
    )
    return [...seen].sort()
  }

  it('gives a call of a service, a function, an effect or a reader its four faults', async () => {
    const R = readerT<number>()(F)
    const options = { error: 'E' }
    const four = ['acts late, Completed late', 'acts, Completed', 'acts, Completed late', 'acts, fails E', 'fails E']
    expect(await behaviours((faulty, note) => faulty({ a: { b: note } }, options).a.b('acts'))).toEqual(four)
    expect(await behaviours((faulty, note) => faulty(note, options)('acts'))).toEqual(four)
    expect(await behaviours((faulty, note) => faulty(note('acts'), options))).toEqual(four)
    expect(await behaviours((faulty, note) => R.provide(faulty({ r: R.lift(note('acts')) }, options).r, 1))).toEqual(
      four,
    )
  })

  it('breaks a stream after each item too', async () => {
    const read = await behaviours((faulty, note) => faulty(Stream.range(F, 0, 2), { error: 'E' }).forEach(note))
    expect(read).toEqual([
      '0 late, 1 late, Completed late',
      '0, 1, Completed',
      '0, 1, Completed late',
      '0, 1, fails E',
      '0, fails E',
      'fails E',
    ])
  })

  it('makes a Resource fail or be late at both ends, and never leak', async () => {
    const used = await behaviours((faulty, note) =>
      faulty(
        Resource.make(F, note('open'), () => note('close')),
        { error: 'E' },
      ).use(() => note('use')),
    )
    expect(used).toEqual([
      'fails E',
      'open late, use late, close late, Completed late',
      'open, close, fails E',
      'open, use late, close late, Completed late',
      'open, use, close late, Completed late',
      'open, use, close, Completed',
      'open, use, close, Completed late',
      'open, use, close, fails E',
    ])
  })

  it('lets a timeout call off a late call, unless the cancel is ignored', async () => {
    const timed = (fault: 'lateStart' | 'ignoredCancel') =>
      behaviours((faulty, note) => F.timeoutTo(faulty(note('acts'), { faults: [fault] }), 10, note('gives up')))
    expect(await timed('lateStart')).toEqual(['acts, Completed', 'gives up, Completed'])
    expect(await timed('ignoredCancel')).toEqual(['acts, Completed', 'gives up, acts late, Completed late'])
  })

  it('makes the error from the call', async () => {
    const error = ({ name, args }: { name: string; args: readonly unknown[] }) => `${name}/${args}`
    const bank = (faulty: Faulty) => faulty({ charge: F.of }, { name: 'bank', faults: ['fail'], error })
    expect(await behaviours((faulty) => bank(faulty).charge(5))).toEqual(['Completed', 'fails bank.charge/5'])
  })

  it('excuses a reported timeout only in a run in which a call was late', async () => {
    const closing = (ms: number) =>
      verify(make, (F, { faulty }) => {
        const rollBack = faulty(F.sleep(ms), { faults: ['lateReply', 'lateStart', 'ignoredCancel'] })
        return { program: F.guarantee(F.throwError('down'), F.timeout(rollBack, 200)), invariant: () => true }
      })
    expect((await closing(100)).depth).toBe(Infinity)
    await expect(closing(300)).rejects.toThrow('Timed out after 200 ms')
  })

  it('excuses the report of an injected error, wrapped or not, and no other', async () => {
    const reporting = (change: (error: unknown) => unknown) =>
      behaviours((faulty) => F.fork(F.mapError(faulty(F.unit), change)))
    await reporting((error) => error)
    await reporting((cause) => new Error('could not send', { cause }))
    await expect(reporting(() => new Error('a bug in the handler'))).rejects.toThrow('a bug in the handler')
  })

  it('adds no cancel point to a call that goes well, and no fault to the set-up or the invariant', async () => {
    const { runs } = await verify(make, (_, { faulty }) =>
      F.chain(Queue.unbounded<AnyF, number>(F), (plain) => {
        const queue = faulty(plain, { faults: ['fail'] })
        const invariant = ({ _tag }: Outcome<number>) =>
          F.map(queue.size, (left) => left === (_tag === 'Completed' ? 0 : 1))
        return F.as(queue.offer(1), { program: F.timeout(queue.take, 5), invariant })
      }),
    )
    expect(runs).toBeGreaterThan(3)
  })
})

describe('faulty', () => {
  const F = makeIO()
  it.each<[string, (faulty: Faulty) => unknown, string]>([
    ['no service', (faulty) => faulty(undefined as never), 'faulty: expected a service or an effect'],
    ["another interpreter's effect", (faulty) => faulty(PromiseK.unit), 'but got an effect of polyfx/Promise'],
    ['a method that gives one', (faulty) => faulty({ get: () => PromiseK.unit }).get(), 'Build the service from the F'],
    ['a method that gives a Promise', (faulty) => faulty({ get: async () => 1 }).get(), 'get gave a Promise'],
    [
      'an unknown fault',
      (faulty) => faulty(F.unit, { faults: ['slow' as never] }),
      "faults must be an array of some of 'fail'",
    ],
    ['an unknown option', (faulty) => faulty(F.unit, { fail: true } as never), 'there is no option fail'],
    [
      'an error that throws',
      (faulty) => faulty(F.unit, { error: () => JSON.parse('{') }),
      'must return the error, but threw',
    ],
    [
      'a result that is not used',
      (faulty) => (faulty({ get: F.unit }), F.unit),
      'Give the program what faulty returns',
    ],
  ])('refuses %s, even if the program catches that', async (_, use, message) => {
    const setup = (_: unknown, { faulty }: { faulty: Faulty }) => ({
      program: F.attempt(F.defer(() => use(faulty) as typeof F.unit)),
      invariant: () => true,
    })
    await expect(verify(makeIO, setup)).rejects.toThrow(message)
  })
})

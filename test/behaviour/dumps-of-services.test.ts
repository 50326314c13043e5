import { fn } from 'polyfx'
import { Batcher, Cache, Deferred, dumpFibers, Pool, Resource, runInScope, Scope, Semaphore } from 'polyfx/std'
import { runVirtual } from 'polyfx/testkit'
import { type Fx, nextTurn } from '../support/harness'
import { onEachInstance } from '../support/instances'
import { type AnyF, onEachInterpreter } from '../support/interpreters'

/** The entries of a dump, each on one line and without its files. */
const entriesOf = (dump: unknown) =>
  String(dump)
    .replace(/ \(\S+:\d+\)/g, '')
    .replace(/\n +/g, '; ')
    .split('\n')

onEachInstance('a dump of a service', ({ F, make, lower }) => {
  /** Forks the effects that `setUp` gives, and dumps them once they wait. The main fiber is left out. */
  const dumpOf = async (setUp: Fx<Array<Fx<unknown>>>) => {
    const started = F.chain(setUp, (fas) => F.traverse(fas, (fa) => F.followedBy(F.fork(fa), F.sleep(1))))
    const dump = await runVirtual(make, () => lower(F.followedBy(started, dumpFibers(F))))
    return { dump, entries: entriesOf(dump).slice(1) }
  }
  const holder = fn(F, function* holder($, fa: Fx<unknown>) {
    yield* $(fa)
  })
  const waiter = fn(F, function* waiter($, fa: Fx<unknown>) {
    yield* $(fa)
  })

  it('folds the fibers that only wait for their children into one entry, with all the lines', async () => {
    const request = holder(
      F.timeout(
        F.parTraverse([1, 2], () => waiter(F.timeout(F.never, 50))),
        99,
      ),
    )
    const { entries } = await dumpOf(F.of([request]))
    expect(entries.map((entry) => entry.replace(/\d/g, 'N'))).toEqual([
      'Fibers N, N (from N): waiting on never; at waiter; at holder; inside timeout, parTraverse, timeout',
    ])
  })

  it('leaves out the races of linked fibers', async () => {
    const worker = Resource.linked(F, holder(F.never))
    const { entries } = await dumpOf(F.of([worker.chain(() => worker).use(() => F.sleep(99))]))
    expect(entries.map((entry) => entry.replace(/\d+/g, 'N'))).toEqual([
      'Fibers N, N (Resource.linked): waiting on never; at holder',
      'Fiber N (from N): waiting on sleep',
    ])
  })

  it('names those who hold the permits of a Semaphore, and not those who wait or have released', async () => {
    const { dump, entries } = await dumpOf(
      F.map(Semaphore.make(F, 3), ({ acquire, release, withPermit }) => [
        holder(withPermit(F.never)),
        holder(F.followedBy(F.timeout(acquire, 9), F.never)),
        holder(F.tupled(acquire, release, F.never)),
        acquire,
        waiter(withPermit(F.unit)),
        waiter(withPermit(F.unit)),
      ]),
    )
    expect(entries.at(-1)).toBe(
      'Fibers 7, 8 (from 1): waiting on Semaphore.withPermit; at waiter; held by 3, 6 (ended), 2',
    )
    expect(dump.at(-1)?.heldBy).toEqual([{ id: 3 }, { id: 6 }, { id: 2 }])
  })

  it("names a Pool's borrowers and its own fibers, for a wait and for its release, and leaves out its upkeep", async () => {
    let made = 0
    const opening = F.defer(() => (++made === 3 ? F.never : F.of(made)))
    const connection = Resource.cancellable(F, opening, () => F.never).chain((id) =>
      Resource.linked(F, F.never).map(() => id),
    )
    const pooled = (last: (release: Fx<unknown>, use: Pool<AnyF, number>['use']) => Fx<unknown>) =>
      dumpOf(
        F.map(Pool.make(F, connection, { max: 3 }).allocate, ({ value: { use, invalidate }, release }) => {
          made = 0
          return [use(invalidate), holder(use(() => F.timeout(F.never, 99))), last(release, use)]
        }),
      )
    const { entries } = await pooled((_, use) => waiter(use(F.of)))
    const idOf = (text: string) => /\d+/.exec(entries.find((entry) => entry.includes(text))!)![0]
    const holders = ['at holder', "Pool's open", "Pool's close"].map(idOf).join(', ')
    expect(entries).toContainEqual(expect.stringContaining(`waiting on Pool.get; at waiter; held by ${holders}`))
    expect(entries.map((entry) => /\((.*?)\)/.exec(entry)![1]).sort()).toEqual([
      "Pool's close",
      "Pool's open",
      'Resource.linked',
      'from 1',
      'from 1',
    ])
    const closing = await pooled((release) => release)
    expect(closing.entries.at(-1)).toMatch(/waiting on Pool.close; held by \d+, \d+$/)
  })

  it('names the lookup of a Cache and the load of a Batcher, also while they will not stop', async () => {
    const stubborn = () => holder(F.uncancellable(() => F.never))
    const both = F.tupled(
      Cache.make(F, { lookup: stubborn, capacity: 1 }),
      Batcher.make(F, { load: () => F.as(stubborn(), []) }),
    )
    const { entries } = await dumpOf(
      F.map(both, ([cache, batcher]) => [waiter(F.timeout(cache.get(1), 1)), batcher.get(1)]),
    )
    expect(entries).toEqual([
      'Fiber 3 (from 1): waiting on Cache.get; at waiter; inside timeout; held by 4',
      "Fiber 4 (Cache's lookup): waiting on never; at holder",
      'Fiber 5 (from 1): waiting on Batcher.get; held by 6',
      "Fiber 6 (Batcher's load): waiting on never; at holder",
    ])
  })

  it('groups fibers that wait alike for different holders', async () => {
    const cache = Cache.make<AnyF, number, never>(F, { lookup: () => F.never, capacity: 9 })
    const { entries } = await dumpOf(F.map(cache, ({ get }) => [1, 2].map((key) => waiter(get(key)))))
    expect(entries).toEqual([
      'Fibers 2, 4 (from 1): waiting on Cache.get; at waiter; held by 3, 5',
      "Fibers 3, 5 (Cache's lookup): waiting on never",
    ])
  })

  it('lists a holder among the first of its group', async () => {
    const { entries } = await dumpOf(
      F.map(Semaphore.make(F, 1), ({ withPermit }) => [
        ...Array(9).fill(F.never),
        withPermit(F.never),
        withPermit(F.unit),
      ]),
    )
    expect(entries).toEqual([
      'Fibers 11, 2, 3, 4, 5 and 5 more (from 1): waiting on never',
      'Fiber 12 (from 1): waiting on Semaphore.withPermit; held by 11',
    ])
  })
})

onEachInterpreter('a dump of a run with a Scope', (make) => {
  const F = make()

  it('has the runs that are in it, alike ones as one, until they have ended, and no other run', async () => {
    const gate = await F.runPromise(Deferred.make<AnyF, void>(F))
    const request = F.fx(function* request($) {
      yield* $(F.timeout(gate.get, 60_000))
    })
    const stranger = F.runPromise(request)
    const program = Scope.make(F).use((scope) =>
      F.fx(function* main($) {
        const requests = [1, 2].map(() => runInScope(F, scope, request))
        yield* $(F.effect(nextTurn))
        const during = yield* $(F.tupled(dumpFibers(F), dumpFibers(F)))
        yield* $(
          F.tupled(
            gate.complete(undefined),
            F.effect(() => Promise.all([...requests, stranger])),
          ),
        )
        return [...during, yield* $(dumpFibers(F))]
      }),
    )
    const [first, second, after] = await F.runPromise(program)
    const [a, b] = new Set(first!.flatMap(({ run }) => run ?? []))
    expect(entriesOf(first)).toEqual([
      'Fiber 1 (main): running; at main',
      `Fibers ${a}.3, ${b}.3 (runInScope): waiting on Deferred.get; at request; inside timeout`,
    ])
    expect([String(second), after!.length]).toEqual([String(first), 1])
  })

  it('taken in a request, has the run that the Scope belongs to, and the other requests', async () => {
    const program = Scope.make(F).use((scope) =>
      F.effect(
        () => (
          void runInScope(F, scope, F.never),
          runInScope(F, scope, F.followedBy(F.effect(nextTurn), dumpFibers(F)))
        ),
      ),
    )
    expect(entriesOf(await F.runPromise(program)).map((entry) => entry.replace(/\d+\./, 'N.'))).toEqual([
      'Fiber 2 (runInScope): running',
      'Fiber N.1 (a run): waiting on effect',
      'Fiber N.2 (runInScope): waiting on never',
    ])
  })
})

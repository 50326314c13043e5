import { AsyncLocalStorage } from 'node:async_hooks'
import type { Kind } from 'polyfx'
import { Deferred, Local, Resource, within } from 'polyfx/std'
import { cancelEverywhere, simulate, type SimulateOptions } from 'polyfx/testkit'
import { cancelled, collectUntil, completed, failed, type Fx, raise } from '../support/harness'
import { onEachInstance } from '../support/instances'
import type { AnyF } from '../support/interpreters'

const storage = new AsyncLocalStorage<string>()
const local = Local.make('none')
const store = () => storage.getStore() ?? 'none'
afterAll(() => storage.disable())

onEachInstance('context', ({ F, make, lower }) => {
  const log: unknown[] = []
  beforeEach(() => void (log.length = 0))
  const note = (entry: unknown) => F.later(() => void log.push(entry))
  const run = <A>(fa: Fx<A>, options?: SimulateOptions) => simulate(make, () => lower(fa), options)
  const runReally = <A>(fa: Fx<A>) => make().runPromise(lower(fa))

  describe.each([
    ['a Local', <A>(value: string, fa: Fx<A>) => local.provide(F, value, fa), local.unsafeGet],
    ['a store', <A>(value: string, fa: Fx<A>) => within(F, (go) => storage.run(value, go), fa), store],
  ])('%s', (_, inside, current) => {
    const look = F.later(() => void log.push(current()))

    it('holds through every kind of step, and the old one is back afterwards', async () => {
      const steps = [F.sleep(1), F.cede, F.effect(async () => 0), F.traverse(Array(5000).fill(0), () => F.unit)]
      const looks = F.traverse<Fx<unknown>, void>(steps, (step) => F.followedBy(step, look))
      await runReally(F.tupled(look, inside('a', F.tupled(looks, inside('b', look), look)), look))
      expect(log).toEqual(['none', 'a', 'a', 'a', 'a', 'b', 'a', 'none'])
    })

    it('reaches children as it is at the fork, and no sibling or parent', async () => {
      const later = F.followedBy(F.sleep(10), look)
      await run(
        F.fx(function* ($) {
          const fiber = yield* $(inside('fork', F.fork(later)))
          yield* $(look)
          const branch = (id: string, i: number) => (i === 2 ? later : inside(id, later))
          yield* $(inside('pool', F.parTraverse(['a', 'b', 'c'], branch, { concurrency: 2 })))
          yield* $(fiber.join)
          yield* $(inside('race', F.timeout(F.race(later, F.never), 100)))
        }),
      )
      expect(log).toEqual(['none', 'fork', 'a', 'b', 'pool', 'race'])
    })

    it('does not pass from a fiber to one that it wakes or cancels', async () => {
      await run(
        F.fx(function* ($) {
          const gate = yield* $(Deferred.make<AnyF, void>(F))
          const waiting = F.tupled(gate.get, look, F.onCancel(F.never, look))
          const fiber = yield* $(F.fork(inside('sleeper', waiting)))
          yield* $(inside('waker', F.tupled(F.sleep(1), gate.complete(undefined), F.sleep(1), fiber.cancel, look)))
        }),
      )
      expect(log).toEqual(['sleeper', 'sleeper', 'waker'])
    })

    it('is put back after a failure and after a cancel', async () => {
      const failing = F.handleErrorWith(inside('a', F.throwError('e')), (e) => F.followedBy(note(e), look))
      const { outcome } = await run(F.followedBy(failing, F.onCancel(inside('b', F.never), look)), { cancelAt: 1 })
      expect([outcome, log]).toEqual([cancelled, ['e', 'none', 'none']])
    })

    it('lets an outer poll work inside it, and adds no opening to a mask', async () => {
      const polled = F.uncancellable((poll) => inside('a', F.followedBy(F.sleep(5), poll(F.never))))
      expect(await run(polled, { cancelAt: 1 })).toMatchObject({ outcome: cancelled, elapsed: 5 })
    })

    it('keeps a result that arrives in spite of a cancel', async () => {
      const stubborn = F.uncancellable(() => F.as(F.sleep(5), 'kept'))
      expect((await run(inside('a', stubborn), { cancelAt: 1 })).outcome).toEqual(completed('kept'))
    })

    it('lets no other fiber go first', async () => {
      expect(await runReally(F.race(inside('a', F.of('first')), F.of('second')))).toBe('first')
    })

    it('shows each finalizer the context in which it was installed, in order, wherever the cancel comes', async () => {
      const points = await cancelEverywhere(make, () => {
        const seen: string[] = []
        const opened: string[] = []
        const guarded = (name: string, fa: Fx<unknown>) =>
          inside(
            name,
            F.bracket(
              F.later(() => opened.unshift(name)),
              () => fa,
              () =>
                F.followedBy(
                  F.sleep(1),
                  F.later(() => seen.push(current())),
                ),
            ),
          )
        const program = lower(guarded('outer', guarded('inner', F.sleep(1))))
        return { program, invariant: () => expect(seen).toEqual(opened) }
      })
      expect(points).toBeGreaterThan(5)
    })

    it('shows the release of an allocated Resource the context of its acquisition', async () => {
      const resource = Resource.make(F, F.unit, () => look)
      await run(F.chain(inside('a', resource.allocate), ({ release }) => inside('b', F.followedBy(release, look))))
      expect(log).toEqual(['a', 'b'])
    })

    it('shows reportError the context of the fiber that failed', async () => {
      const reportError = (error: unknown) => void log.push([error, current()])
      const badRelease = F.guarantee(F.throwError('first'), F.throwError('release'))
      const program = F.tupled(inside('a', F.attempt(badRelease)), inside('b', F.fork(F.throwError('fork'))), F.cede)
      await make({ reportError }).runPromise(lower(program))
      expect(log).toEqual([
        ['release', 'a'],
        ['fork', 'b'],
      ])
    })

    it('nests deeply', async () => {
      const nested = (n: number): Fx<void> => (n === 0 ? look : F.defer(() => inside(`${n}`, nested(n - 1))))
      await runReally(F.followedBy(nested(3000), look))
      expect(log).toEqual(['1', 'none'])
    })

    it('names what it was given in place of an effect', async () => {
      await expect(runReally(inside('a', 1 as never))).rejects.toThrow(/^(Local.provide|within): expected an effect/)
    })
  })

  describe('enterWith', () => {
    const enter = (id: string) => F.later(() => storage.enterWith(id))
    const read = F.later(store)

    it('stays with the branch that called it', async () => {
      const branch = (id: string) => F.map(F.tupled(F.cede, read, enter(id), F.sleep(1), read), (r) => [r[1], r[4]])
      const program = F.tupled(F.parTraverse(['a', 'b', 'c'], branch, { concurrency: 2 }), read)
      const [branches, parent] = await storage.run('root', () => runReally(program))
      expect([branches.flat(), parent]).toEqual([['root', 'a', 'root', 'b', 'root', 'c'], 'root'])
    })

    it('reaches a child that is forked after it, and not one forked before', async () => {
      const child = F.fork(F.followedBy(F.sleep(1), read))
      const program = F.chain(F.tupled(child, enter('a'), child, enter('b')), ([before, , after]) =>
        F.tupled(before.join, after.join, read),
      )
      expect((await run(program)).outcome).toEqual(completed(['none', 'a', 'b']))
    })

    it('reaches neither the caller of the run nor what follows a within', async () => {
      const running = runReally(
        F.tupled(
          enter('a'),
          within(F, (go) => go(), enter('b')),
          read,
        ),
      )
      expect(store()).toBe('none')
      expect((await running)[2]).toBe('a')
    })
  })

  describe('within', () => {
    it('reaches Promise code', async () => {
      const promised = F.effect(async () => (await new Promise(setImmediate), store()))
      expect(await runReally(within(F, (go) => storage.run('a', go), promised))).toBe('a')
    })

    it.each([
      [
        'never calls go',
        () => undefined,
        new TypeError('within: `enter` must call `go` at once, as in (go) => storage.run(store, go)'),
      ],
      ['calls go later', (go: () => void) => queueMicrotask(go), expect.any(TypeError)],
      ['throws', () => raise('no'), 'no'],
    ])('fails, and runs nothing, if enter %s', async (_, enter, error) => {
      expect((await run(within(F, enter, note('ran')))).outcome).toEqual(failed(error))
      expect(log).toEqual([])
    })
  })

  describe('a Local', () => {
    it('does not hide the failure of a fiber whose handle it leads to', async () => {
      const jobs = Local.make<unknown[]>([])
      const forkInto = F.chain(jobs.get(F), (list) => F.map(F.fork(F.throwError('lost')), (f) => void list.push(f)))
      const collect = F.effect(async () => {
        await collectUntil(() => log.length > 0)
        return [...log]
      })
      const program = F.followedBy(
        F.defer(() => jobs.provide(F, [], forkInto)),
        collect,
      )
      expect(await make({ reportError: (error) => log.push(error) }).runPromise(lower(program))).toEqual(['lost'])
    })

    it('is apart from other locals, and can hold undefined', async () => {
      const other = Local.make<number | undefined>(1)
      const both: Kind<AnyF, unknown> = F.tupled(local.get(F), other.get(F))
      const program = F.tupled(both, local.provide(F, 'a', other.provide(F, undefined, both)))
      expect(await runReally(program)).toEqual([
        ['none', 1],
        ['a', undefined],
      ])
    })

    it('does not reach another run, or code outside any', async () => {
      const inOtherRun = F.effect(() => runReally(local.get(F)))
      const afterAwait = F.effect(async () => (await 0, local.unsafeGet()))
      expect(await runReally(local.provide(F, 'a', F.tupled(inOtherRun, afterAwait)))).toEqual(['none', 'none'])
    })
  })
})

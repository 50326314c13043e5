import { AsyncLocalStorage } from 'node:async_hooks'
import { dumpFibers, Local, Resource, Schedule, within } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { nextTurn } from '../../../test/support/harness'
import { boom, type Fx, onEverySubject } from './support'

const local = Local.make('none')
const storage = new AsyncLocalStorage<string>()
afterAll(() => storage.disable())

onEverySubject('context', ({ F, make, lower, run, of, never, fail }) => {
  const inside = <A>(name: string, fa: Fx<A>) =>
    local.provide(
      F,
      name,
      within(F, (go) => storage.run(name, go), fa),
    )

  test("every fiber, source and finalizer of a run sees its terminal effect's context", async () => {
    const seen: Record<string, Set<string | undefined>> = {}
    const saw = (place: string, ...values: Array<string | undefined>) =>
      values.forEach((value) => (seen[place] ??= new Set()).add(value))
    const look = (place: string) => F.map(local.get(F), (value) => saw(place, value, storage.getStore()))
    async function* generate() {
      try {
        for (;;) yield (await nextTurn(), saw('generator', storage.getStore()))
      } finally {
        saw('finally', storage.getStore())
      }
    }
    const stream = Stream.fromResource(
      F,
      Resource.make(F, look('acquire'), () => look('release')),
    )
      .concat(fail(boom))
      .retry(Schedule.once, { onAttempt: () => look('onAttempt') })
      .handleErrorWith(() => Stream.from(F, generate))
      .mapEffect(() => look('mapEffect'), { concurrency: 2 })
      .mergeMap(() => Stream.lift(F, look('inner')), { concurrency: 2 })
      .merge(never.guarantee(look('other side')))
      .timeout(60_000)
      .interruptWhen(F.onCancel(F.never, look('trigger')))
      .groupWithin(2, 1)
      .map(() => saw('map', storage.getStore()))
      .take(4)
    await make().runPromise(lower(inside('mine', stream.drain())))
    expect(Object.keys(seen)).toHaveLength(10)
    for (const [place, values] of Object.entries(seen)) expect([place, ...values]).toEqual([place, 'mine'])
  })

  test('two runs of one stream keep their own, also in the finalizers of a cancel', async () => {
    const names: string[] = []
    const stream = never.guarantee(F.map(local.get(F), (name) => names.push(name))).buffer(1)
    await run(F.parTupled(inside('a', stream.drain()), inside('b', stream.drain())), { cancelAt: 1 })
    expect(names.sort()).toEqual(['a', 'b'])
  })

  test('what the work on one item enters does not reach the others', async () => {
    const work = (n: number) => F.later(() => [storage.getStore(), storage.enterWith(`item ${n}`)][0])
    const stores = of(1, 2, 3).mapEffect(work, { concurrency: 2 }).toArray()
    expect(await make().runPromise(lower(inside('mine', stores)))).toEqual(['mine', 'mine', 'mine'])
  })

  test('a dump says which operator a fiber waits in', async () => {
    const { outcome } = await run(F.race(never.buffer(1).drain(), F.followedBy(F.sleep(1), dumpFibers(F))))
    expect(JSON.stringify(outcome)).toContain('Stream.buffer')
  })
})

import * as fc from 'fast-check'
import { type Concurrent, fn, type Kind } from 'polyfx'
import { makeIO } from 'polyfx/io'
import { checkLaws, type Law, serviceLaws } from 'polyfx/laws'
import { Ref, Resource, Semaphore } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import type { MakeInterpreter } from 'polyfx/testkit'
import { onEachInterpreter } from '../../../test/support/interpreters'

type Flaw = 'forgets' | 'loses an update' | 'tears' | 'keeps its lock'

/** Counters by name. */
function makeCounters<F>(F: Concurrent<F>, flaw?: Flaw) {
  return F.map(F.tupled(Ref.make(F, {} as Record<string, number>), Semaphore.make(F, 1)), ([all, lock]) => {
    const locked = <A>(fa: Kind<F, A>): Kind<F, A> =>
      flaw === 'keeps its lock'
        ? F.followedBy(
            lock.acquire,
            F.chain(fa, (a) => F.as(lock.release, a)),
          )
        : lock.withPermit(fa)
    const get = (name: string) => F.map(all.get, (counts) => counts[`_${name}`] ?? 0)
    const set = (name: string, n: number) =>
      all.update((counts) => ({ ...(flaw !== 'forgets' && counts), [`_${name}`]: n }))
    const add = fn(F, function* add($, name: string, n: number) {
      const old = yield* $(get(name))
      if (flaw === 'tears') yield* $(set(name, 0))
      yield* $(set(name, old + n))
    })
    return {
      get: (name: string) => locked(get(name)),
      add: (name: string, n: number) => (flaw === 'loses an update' ? add(name, n) : locked(add(name, n))),
    }
  })
}

class PlainCounters {
  readonly #counts = new Map<string, number>()
  get(name: string) {
    return this.#counts.get(name) ?? 0
  }
  add(name: string, n: number) {
    this.#counts.set(name, this.get(name) + n)
  }
}

const [name, amount] = [fc.string(), fc.integer({ min: 1, max: 9 })]

const lawsOf = <F>(make: MakeInterpreter<F>, flaw?: Flaw) =>
  serviceLaws({
    make,
    service: (F) => makeCounters(F, flaw),
    model: () => new PlainCounters(),
    calls: { get: fc.tuple(name), add: fc.tuple(name, amount) },
    equations: {
      'two adds are one': {
        args: fc.tuple(name, amount),
        left: (F, { add }, name, n) => F.followedBy(add(name, n), add(name, n)),
        right: (_, { add }, name, n) => add(name, 2 * n),
      },
    },
  })

const quick = { runs: 2, size: 3 }
const failureOf = async (law: Law | undefined, options = quick) =>
  String(await law?.check(options)).replace(/ +\S+\.ts:\d+/g, '')

onEachInterpreter('serviceLaws', (make) => {
  it('passes a sound service', async () => {
    const { ok, results } = await checkLaws(lawsOf(make), quick)
    expect([ok, results.map(({ runs }) => runs)]).toEqual([true, [2, 11, 14, 2]])
  })
})

describe('serviceLaws', () => {
  it('shrinks a wrong answer', async () => {
    expect(await failureOf(lawsOf(makeIO, 'forgets')[0], { runs: 25, size: 8 })).toMatch(
      /^✗ Service: calls in order.*\n.*add\("", 1\).*\n.*add\(" ", 1\).*\n.*get\(""\) gives 0\n +but +on the model, get\(""\) gives 1\n +replay/,
    )
  })

  it('finds a lost update although keys seldom clash, and shows who called what, and on which lines', async () => {
    const [inOrder, overlapping] = lawsOf(makeIO, 'loses an update')
    expect((await inOrder?.check(quick))?.ok).toBe(true)
    expect(await failureOf(overlapping)).toMatchInlineSnapshot(`
     "✗ Service: calls that overlap act as if each happened at one instant
         it      fiber 2  add("", 1) begins
                 fiber 3  add("", 1) gives nothing
                 fiber 2  add("", 1) gives nothing
                 then     get("") gives 1
         but     the model gives that in no order. In the nearest, after fiber 3's add("", 1), get("") gives 2
                 It differs from the plain run at each >:
                      fiber 2  const old = yield* $(get(name))
                   >  fiber 2  is paused after this line, and fiber 3 goes first
                      fiber 3  const old = yield* $(get(name))
                      fiber 3  yield* $(set(name, old + n))
                      fiber 2  yield* $(set(name, old + n))
         replay  { seed: 0, runs: 2, size: 3 }"
    `)
  })

  it.each([
    ['tears', 'begins, and gives no answer'],
    ['keeps its lock', 'a call never ends'],
  ] as const)('blames only the law of cancels on a service that %s', async (flaw, text) => {
    const { results, failures } = await checkLaws(lawsOf(makeIO, flaw), quick)
    expect(results.map(({ ok }) => ok)).toEqual([true, true, false, true])
    expect(String(failures[0])).toContain(text)
  })

  const subject = {
    make: makeIO,
    service: (F: Concurrent<'polyfx/IO'>) => makeCounters(F),
    model: () => new PlainCounters(),
    calls: { get: fc.tuple(name), add: fc.tuple(name, amount) },
  }

  it('fails an equation whose sides give the same, and leave another state', async () => {
    const laws = serviceLaws({
      ...subject,
      equations: {
        'add does nothing': { args: fc.tuple(name), left: (_, { add }, name) => add(name, 1), right: (F) => F.unit },
      },
    })
    expect(await failureOf(laws[3])).toMatch(
      /left +now +this side\(""\) gives nothing\n +then +get\(""\) gives 1\n +right/,
    )
  })

  it('takes a Resource, nested parts, effects, streams and failures', async () => {
    let open = 0
    const laws = serviceLaws({
      make: makeIO,
      service: (F) =>
        Resource.make(
          F,
          F.later(() => open++),
          () => F.later(() => open--),
        ).map(() => ({
          admin: { version: F.of(new URL('http://localhost/1')), deny: () => F.throwError(new Error('no')) },
          list: (n: number) => Stream.range(F, 0, n),
        })),
      model: () => ({
        admin: {
          version: new URL('http://localhost/1'),
          deny: () => {
            throw new Error('no')
          },
        },
        list: (n: number) => [...Array(n).keys()],
      }),
      calls: { admin: { version: fc.tuple(), deny: fc.tuple() }, list: fc.tuple(fc.nat(2)) },
    })
    expect([(await checkLaws(laws, quick)).ok, open]).toEqual([true, 0])
  })

  it.each([
    [{ make: makeIO() }, 'make must be a function'],
    [{ model: new PlainCounters() }, 'model must be a function'],
    [{ calls: {} }, 'must name at least one member'],
    [{ calls: { get: [name] } }, 'calls.get must be an fc.tuple'],
    [{ calls: { get: name } }, 'Write fc.tuple(key)'],
    [{ call: {} }, 'there is no option call'],
    [{ equations: { same: () => [] } }, "the equation 'same' must be like"],
    [{ equations: { same: { args: fc.tuple(), left: () => 1, right: () => 1 } } }, 'the left of an equation'],
    [{ model: () => ({}) }, 'the model has no'],
    [{ model: () => ({ get: async () => 0, add: async () => 0 }) }, 'the model must be plain synchronous code'],
    [{ service: () => new PlainCounters() }, 'to give an effect or a Resource'],
    [{ service: () => makeIO().of({}) }, 'the service has no'],
    [{ service: () => makeIO().of(new PlainCounters()) }, 'must give an effect or a Stream'],
    [{ service: () => makeIO().throwError(new Error('no database')) }, 'no database'],
  ])('refuses a bad subject, %#', async (change, message) => {
    const checking = async () =>
      serviceLaws({ ...subject, ...change } as never)
        .at('equations' in change ? -1 : 0)
        ?.check(quick)
    await expect(checking()).rejects.toThrow(message)
  })
})

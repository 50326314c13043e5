import { checkLaws, monadErrorLaws } from 'polyfx/laws'
import { Resource } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { cancelEverywhere, explore } from 'polyfx/testkit'
import { type Model, type Pipeline, samplePipelines, World } from './pipelines'
import { onEverySubject, subjects } from './support'

const PLANTED = ['source', 'map', 'effect']

onEverySubject('random pipelines', ({ F, make, lower }, name) => {
  const seed = subjects.findIndex(([other]) => other === name)

  /** Runs it, and gives what it gave, and what was still open at the moment that it ended. */
  function trial({ build }: Pipeline) {
    const world = new World(F)
    const items: number[] = []
    const left: number[] = []
    const draining = build(world).forEach((item) => F.later(() => items.push(item)))
    const checked = F.guarantee(
      draining,
      F.later(() => left.push(world.open.size)),
    )
    const program = F.redeem(
      checked,
      (error): Model => ({ items, error: error as string }),
      (): Model => ({ items }),
    )
    return { program: lower(program), items, faults: () => [...world.breaches, ...left.filter(Boolean)] }
  }

  const named = (text: string) => (error: Error) => {
    throw new Error(`${text}\n${error.message}`)
  }

  test('agree with an array model, in any order of their fibers', async () => {
    for (const [i, pipeline] of samplePipelines(seed, 40, 6).entries()) {
      let faults = (): unknown[] => []
      const reportedNothingElse = (runtime: { reported: ReadonlyArray<unknown> }) => {
        // A failure that was read ahead but never asked for is reported, which `explore` would refuse.
        const reported = runtime.reported as unknown[]
        reported.splice(0, Infinity, ...reported.filter((error) => !PLANTED.includes(error as string)))
      }
      await explore(
        make,
        (G, runtime) => {
          const run = trial(pipeline)
          faults = () => [...run.faults(), ...Array(runtime.pendingTimers()).fill('a timer')]
          return G.map(run.program, (model) => (reportedNothingElse(runtime), model))
        },
        { runs: 2, seed: i, check: (model) => expect([model, faults()]).toEqual([pipeline.model, []]) },
      ).catch(named(pipeline.text))
    }
  })

  test('release all that they opened, wherever they are cancelled', async () => {
    let points = 0
    for (const pipeline of samplePipelines(100 + seed, 4, 4)) {
      points += await cancelEverywhere(
        make,
        (_, runtime) => {
          const { program, items, faults } = trial(pipeline)
          const invariant = () => {
            const strays = runtime.reported.filter((error) => !PLANTED.includes(error as string))
            expect([faults(), strays, runtime.pendingTimers(), items]).toEqual([
              [],
              [],
              0,
              pipeline.model.items.slice(0, items.length),
            ])
          }
          return { program, invariant }
        },
        { allowErrors: true, upTo: 150 },
      ).catch(named(pipeline.text))
    }
    expect(points).toBeGreaterThan(20)
  })

  test('Stream.monad is a lawful MonadError, down to the order of items, effects and releases', async () => {
    const M = Stream.monad(F)
    const laws = monadErrorLaws({
      F: M,
      make,
      lower: (fa, log) =>
        lower(
          M.fix(fa)
            .map((a) => (log(['item', a]), a))
            .toArray(),
        ),
      effects: {
        waits: (n) => Stream.lift(F, F.as(F.sleep(n), n)),
        held: (n, log) =>
          Stream.fromResource(
            F,
            Resource.make(
              F,
              F.later(() => (log(['acquire', n]), n)),
              (_, end) => F.later(() => log(['release', n, end._tag])),
            ),
          ),
      },
      manyValued: {
        many: (n) => Stream.range(F, 0, Math.abs(n) % 3),
        failsLate: (n) => Stream.from(F, [n]).concat(M.throwError(n)),
      },
    })
    expect((await checkLaws(laws, { runs: 4 })).failures.join('\n')).toBe('')
  })
})

import { asyncProperty, check, integer, option } from 'fast-check'
import { interpreters, type Make } from '../../../../test/support/interpreters'
import { concurrent, lineage } from '../../src/classes'
import { form } from '../../src/programs/form'
import { build, print, type Program, Programs } from '../../src/programs/program'
import { defaultErrors } from '../../src/programs/variables'
import { crashed, type Observation, summary } from '../../src/runner/observation'
import { runTimed, type TimedOptions } from '../../src/runner/run-timed'

/** The laws keep to programs that leave no fiber behind. Here anything goes. */
const loose = [
  form('F.asUnit(F.fork($p))', ({ F, p }) => F.asUnit(F.fork(p))),
  form('F.chain(F.fork($p), (x) => F.followedBy($q, F.followedBy(x.cancel, x.join)))', ({ F, p, q }) =>
    F.chain(F.fork(p), (x) => F.followedBy(q, F.followedBy(x.cancel, x.join))),
  ),
  form("F.chain(F.racePair($p, $q), (x) => (x._tag === 'Left' ? x.left[1].join : x.right[0].cancel))", ({ F, p, q }) =>
    F.chain(F.racePair(p, q), (x) => (x._tag === 'Left' ? x.left[1].join : x.right[0].cancel)),
  ),
]

const programs = new Programs([...lineage(concurrent).flatMap(({ forms }) => forms), ...loose], defaultErrors, 20)

const ORDERINGS = 5000

const isLoose = ({ form, children }: Program): boolean => loose.includes(form) || children.some(isLoose)

/** In a run that never ends, it is the garbage collector that decides whether an unobserved failure is reported. */
const text = (seen: Observation) => summary(seen.ending === 'blocked' ? { ...seen, reported: [] } : seen)

function leaks({ log }: Observation): boolean {
  const ids = (verb: string) => log.flatMap((entry) => new RegExp(`^\\["${verb}", (\\d+)`).exec(entry)?.[1] ?? [])
  return ids('acquire').sort().join() !== ids('release').sort().join()
}

export interface Agreement {
  /** Programs on which every interpreter did exactly the same. */
  identical: number
  /** Programs on which they differed, but the first does just what each other did under some ordering of its fibers. */
  racy: number
  /** The smallest program that showed a fault, with what each interpreter did. */
  fault: string | undefined
}

/** Runs random concurrent programs, half of them cancelled on the way, on every interpreter. */
export async function compareInterpreters(count: number, seed: number, makes = interpreters): Promise<Agreement> {
  const result: Agreement = { identical: 0, racy: 0, fault: undefined }

  const holds = async (program: Program, cancelAt: number | undefined, shuffle: number): Promise<boolean> => {
    const run = (make: Make, order?: TimedOptions) =>
      runTimed({ make }, (world) => build(program, world), { cancelAt, maxSteps: 100_000, ...order })
    const fail = (why: string) => {
      result.fault = `${print(program)}\ncancelled at: ${cancelAt}\n${why}`
      return false
    }

    const texts: string[] = []
    for (const [name, make] of makes) {
      const inOrder = await run(make)
      texts.push(text(inOrder))
      for (const seen of [inOrder, await run(make, { ordering: 'random', seed: shuffle })]) {
        const mustRelease = seen.ending !== 'blocked' && !isLoose(program)
        if (crashed(seen) || (mustRelease && leaks(seen))) return fail(`${name} crashed or leaked: ${summary(seen)}`)
      }
    }
    if (new Set(texts).size === 1) return ++result.identical > 0

    const [, reference] = makes[0]!
    const unexplained = new Set(texts.filter((other) => other !== texts[0]))
    for (let order = 0; order < ORDERINGS; order++) {
      unexplained.delete(text(await run(reference, { ordering: 'random', seed: order })))
      if (unexplained.size === 0) return ++result.racy > 0
    }
    return fail(makes.map(([name], index) => `${name}: ${texts[index]}`).join('\n'))
  }

  const cancels = option(integer({ min: 0, max: 12 }), { nil: undefined, freq: 2 })
  // A fault that is planted need not be shrunk.
  const details = await check(asyncProperty(programs, cancels, integer(), holds), {
    seed,
    numRuns: count,
    endOnFailure: makes !== interpreters,
  })
  if (details.failed && !result.fault) throw details.errorInstance
  return result
}

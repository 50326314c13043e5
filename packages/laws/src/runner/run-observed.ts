import { Outcome } from '@polyfx/monad-error'
import { makeVirtualRuntime } from '@polyfx/testkit'
import type { Eff, Instance, U } from '../erased'
import type { World } from '../programs/form'
import { defaultErrors } from '../programs/variables'
import { show } from '../show'
import type { Observed } from '../subject'
import { Fuse } from './fuse'
import { describeOutcome, type End, endless, type Observation, threw } from './observation'

// Taken at load, so that fake timers cannot turn a hung law into a hung run.
const { setTimeout, clearTimeout } = globalThis

/** Builds a program and hands it to the subject's `observe`. Never rejects. */
export async function runObserved(
  subject: Observed<U, Instance>,
  program: (world: World) => Eff,
): Promise<Observation> {
  const { F, observe, errors = defaultErrors, timeout = 2000 } = subject
  const fuse = new Fuse()
  const entries: string[] = []
  const log = (entry: unknown): void => {
    fuse.count()
    entries.push(show(entry))
  }

  const run = async (): Promise<End> => {
    const fa = program({ F, log, runtime: makeVirtualRuntime() })
    try {
      return describeOutcome(Outcome.completed(await observe(fa)))
    } catch (error) {
      return errors.includes(error) ? describeOutcome(Outcome.failed(error)) : threw(error)
    }
  }

  const end = await new Promise<End>((resolve) => {
    const timer = setTimeout(() => resolve({ ending: 'hung', outcome: `hung for ${timeout} real ms` }), timeout)
    void run()
      .catch(threw)
      .then(resolve)
      .finally(() => clearTimeout(timer))
  })
  const ending = fuse.blown ? endless : end
  return { ...ending, endedAt: undefined, log: entries, reported: [], moments: [], steps: 0, cancelledAt: undefined }
}

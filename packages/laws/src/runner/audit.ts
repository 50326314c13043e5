import type { Invariant } from '../equations/equation'
import { Ledger } from '../equations/ledger'
import { crashed, type Finding, summary } from './observation'
import { run, type Target } from './run'
import type { ScopeOf } from './scope'

/** An instance that takes more steps than this over one small program is cancelled at every second, or third, … */
const MAX_CANCELS = 500

/** Runs the program of an invariant, to its end and then cancelled before each step, and checks the ledger. */
export async function audit(
  { program, mode }: Invariant,
  { subject }: Target,
  scopeOf: ScopeOf,
): Promise<Finding | undefined> {
  const ordering = mode === 'everywhere' ? 'stepwise' : 'fifo'
  const attempt = async (cancelAtStep?: number): Promise<[steps: number, finding?: Finding]> => {
    const ledger = new Ledger()
    const seen = await run(subject, (world) => program(scopeOf(world, ledger)), { ordering, cancelAtStep })
    const faults = crashed(seen) || seen.ending === 'blocked' ? ['it must come to an end'] : ledger.imbalances
    if (faults.length === 0) return [seen.steps]
    const told = { left: summary(seen), right: faults.join('\n'), cancelledAt: seen.cancelledAt, step: cancelAtStep }
    return [seen.steps, { ...told, sort: 'safety', hung: seen.ending === 'hung' }]
  }

  const [steps, finding] = await attempt()
  if (finding || mode !== 'everywhere') return finding
  for (let step = 1; step <= steps; step += Math.ceil(steps / MAX_CANCELS)) {
    const [, found] = await attempt(step)
    if (found) return found
  }
  return undefined
}

import type { Concurrent } from '@polyfx/concurrent'
import { Block, type BlockDefinition, type Instruction } from '@polyfx/monad'
import { Outcome } from '@polyfx/monad-error'
import { planOf } from './core/checks'
import type { Plan } from './core/machine'
import { Role, Stage, type StageHooks } from './core/parts'
import { fromArray, suspend } from './core/plans'
import { pushFallback } from './operators/failure'

/**
 * Runs an `fx` block over streams. Unlike the driver for any monad, it can tell when a bound stream is closed without
 * an item, as by a cancel, and then closes the generator, so that `finally` runs.
 */
export const runBlock = <F>(
  F: Concurrent<F>,
  definition: BlockDefinition,
  args: ReadonlyArray<unknown> | undefined,
): Plan<F> =>
  suspend(() => {
    const block = new Block(definition, args)
    const perform = (instruction: Instruction | undefined): Plan<F> => {
      if (instruction) return bind(planOf(F, definition.name, instruction.subject))
      block.close()
      return fromArray([block.result])
    }
    const bind = (bound: Plan<F>): Plan<F> => ({
      source: bound,
      open: (run, out) => {
        let resumed = false
        const frame = run.push(out, undefined, () => F.later(() => resumed || block.close()))
        const resume = (next: () => Instruction | undefined): Plan<F> => {
          resumed = true
          // A later failure is not the generator's to catch.
          hooks.recover = undefined
          // If the bound stream has nothing left, a loop need keep no frame for it.
          if (run.top === frame) run.pop()
          return perform(next())
        }
        const thrown = (error: unknown): Plan<F> => resume(() => block.fail(error))
        const hooks: StageHooks = {
          recover: (error) =>
            run.retire(frame, out, Outcome.failed(error), () => void pushFallback(run, out, error, thrown)),
        }
        const step = (item: unknown): unknown => {
          if (resumed) throw secondValue(definition)
          return run.start(
            resume(() => block.resume(item)),
            out,
          )
        }
        return new Stage(out, step, Role.Any, hooks)
      },
    })
    return perform(block.resume(undefined))
  })

const secondValue = (definition: BlockDefinition): TypeError =>
  definition.misuse('a bound stream gave a second item, but a generator resumes only once. Use chain for it.')

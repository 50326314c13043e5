import type { Concurrent } from '@polyfx/concurrent'
import { Block, type BlockDefinition, type Instruction } from '@polyfx/monad'
import { planOf } from './core/checks'
import type { Plan } from './core/machine'
import { Stage } from './core/parts'
import { fromArray, suspend } from './core/plans'
import { recovering } from './operators/failure'

/** A failure of a bound stream, on its way to the generator as an item. */
class Thrown {
  constructor(readonly error: unknown) {}
}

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
      source: recovering(bound, (error) => fromArray([new Thrown(error)])),
      open: (run, out) => {
        let resumed = false
        const frame = run.push(out, undefined, () => F.later(() => resumed || block.close()))
        return new Stage(out, (item: unknown) => {
          if (resumed) throw item instanceof Thrown ? item.error : secondValue(definition)
          resumed = true
          // If the bound stream has nothing left, a loop need keep no frame for it.
          if (run.top === frame) run.pop()
          return run.start(perform(item instanceof Thrown ? block.fail(item.error) : block.resume(item)), out)
        })
      },
    })
    return perform(block.resume(undefined))
  })

const secondValue = (definition: BlockDefinition): TypeError =>
  definition.misuse('a bound stream gave a second item, but a generator resumes only once. Use chain for it.')

import type { Kind } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'
import type { BaseStream } from './core/base-stream'
import { haltFrames, SKIP, Stage } from './core/parts'
import type { Stream } from './stream'
import { newMachine } from './terminals'

/**
 * Runs `stream` for a reader that may still be working on its items when it ends, fails or is cancelled. What it then has
 * open stays so until `finish`, which cannot be cancelled, calls `close` with how that work has ended.
 */
export function drainUntil<F>(
  stream: Stream<F, unknown>,
  finish: (ending: Outcome<unknown>, close: (told: Outcome<unknown>) => Kind<F, void>) => Kind<F, unknown>,
): Kind<F, void> {
  const { F, plan } = stream as unknown as BaseStream<F>
  return F.bracketCase(
    newMachine(F),
    (run) => {
      run.leavesOpen = true
      run.startLater(plan, new Stage(undefined, () => SKIP))
      return run.drive()
    },
    (run, ending) => {
      haltFrames(run.top)
      return finish(ending, (told) => run.unwind(ending._tag === 'Failed' ? ending : told))
    },
  )
}

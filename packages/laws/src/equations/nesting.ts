import type { Bracket } from '@polyfx/monad-error'
import type { U } from '../erased'
import { type Claim, stating } from './equation'

const { deep } = stating<Bracket<U>>('Bracket')

/** From `Bracket` up, no nesting may grow the stack. */
export const nestingEquations: Claim[] = [
  // More than a call takes as arguments, so it also finds a list of functions that is spread into one.
  deep('nested maps are stack safe', ({ F, nest }) => [
    nest(200_000, F.of(0), (fa) => F.map(fa, (x) => Number(x) + 1)),
    F.of(200_000),
  ]),
  // Maps over a plain value can be applied as they are built, which hides how they are run.
  deep('nested maps over a step are stack safe', ({ F, nest, pause }) => [
    nest(200_000, F.as(pause, 0), (fa) => F.map(fa, (x) => Number(x) + 1)),
    F.as(pause, 200_000),
  ]),
  deep('nested chains and handlers are stack safe', ({ F, nest }) => [
    nest(20_000, F.of(1), (fa) => F.handleErrorWith(F.chain(fa, F.throwError), F.of)),
    F.of(1),
  ]),
  deep('a loop of brackets is stack safe', ({ F, recur }) => [
    recur(0, (i, again) => F.chain(F.bracket(F.of(i), F.of, F.of), () => (i < 5000 ? again(i + 1) : F.of(i)))),
    F.of(5000),
  ]),
  deep('nested brackets are stack safe', ({ F, nest }) => [
    nest(5000, F.of(1), (fa) => F.bracket(F.unit, () => fa, F.of)),
    F.of(1),
  ]),
  deep('nested masks are stack safe', ({ F, nest }) => [
    nest(10_000, F.of(1), (fa) => F.uncancellable((poll) => poll(F.onCancel(fa, F.unit)))),
    F.of(1),
  ]),
]

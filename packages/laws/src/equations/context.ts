import type { Effect } from '@polyfx/effect'
import type { U } from '../erased'
import { type Claim, stating } from './equation'

const { exact } = stating<Effect<U>>('Effect')

/** Entering a context is transparent. These are laws of `Effect`, the first class whose fibers are on polyfx's runs. */
export const contextEquations: Claim[] = [
  exact('within changes nothing but the context', ({ F, fa, within }) => [within(F, (go) => go(), fa), fa]),
  exact('provide changes nothing but the context', ({ F, a, fa, local }) => [local.provide(F, a, fa), fa]),
  exact('an outer poll works inside within', ({ F, fin, fa, within, steps }) => [
    F.uncancellable((poll) =>
      steps(
        fin,
        within(F, (go) => go(), poll(fa)),
      ),
    ),
    F.uncancellable((poll) => steps(fin, poll(fa))),
  ]),
  exact('an outer poll works inside provide', ({ F, a, fin, fa, local, steps }) => [
    F.uncancellable((poll) => steps(fin, local.provide(F, a, poll(fa)))),
    F.uncancellable((poll) => steps(fin, poll(fa))),
  ]),
  exact('entering a context is no cancel point', ({ F, a, fa, within, local, afterMask }) => [
    afterMask(within(F, (go) => go(), local.provide(F, a, fa))),
    afterMask(fa),
  ]),
  exact('the old context is back after provide, however it ends', ({ F, a, fa, local, note }) => [
    F.guarantee(local.provide(F, a, fa), F.chain(local.get(F), note)),
    F.guarantee(fa, note('initial')),
  ]),
]

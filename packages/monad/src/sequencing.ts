import { guards } from '@polyfx/functor'
import type { Monad } from './monad'

type Core<F> = Pick<Monad<F>, 'URI' | 'isEffect' | 'of' | 'map' | 'chain'>

/** The operations that run one effect after another. */
export function sequencing<F>(F: Core<F>): Pick<Monad<F>, 'ap' | 'flatMap' | 'flatten' | 'tap' | 'followedBy'> {
  const { map, chain } = F
  const { badEffect, badFunction, returned } = guards(F)
  return {
    flatMap: chain,
    ap: (fab, fa) =>
      badEffect('ap', fab) ?? badEffect('ap', fa) ?? chain(fab, (f) => badFunction('ap', f) ?? map(fa, f)),
    flatten: (ffa) => badEffect('flatten', ffa) ?? chain(ffa, (fa) => badEffect('flatten', fa) ?? fa),
    followedBy: (fa, fb) => badEffect('followedBy', fa) ?? badEffect('followedBy', fb) ?? chain(fa, () => fb),
    tap: (fa, f) =>
      badEffect('tap', fa) ?? badFunction('tap', f) ?? chain(fa, (a) => map(returned('tap', f, f(a)), () => a)),
  }
}

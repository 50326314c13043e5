import type { Bracket } from '@polyfx/monad-error'
import type { U } from '../erased'
import { type Claim, stating } from './equation'

const { balanced, everywhere, cancelPoint } = stating<Bracket<U>>('Bracket')

/** An instance may have ways to end that no handler sees, such as the `Left` of an EitherT. */
const afterEveryEffect: Claim[] = [
  balanced('bracket releases after every kind of effect', ({ F, fa, open, close }) =>
    F.bracket(open('a'), () => fa, close),
  ),
  balanced('bracketCase releases after every kind of effect', ({ F, fa, open, close }) =>
    F.bracketCase(open('a'), () => fa, close),
  ),
  balanced('guarantee runs after every kind of effect', ({ F, fa, open, close, steps }) =>
    steps(open('a'), F.guarantee(fa, close('a'))),
  ),
  balanced('guaranteeCase runs after every kind of effect', ({ F, fa, open, close, steps }) =>
    steps(
      open('a'),
      F.guaranteeCase(fa, () => close('a')),
    ),
  ),
  balanced('$.bracket and $.guarantee release after every kind of effect', ({ F, sa, open, close }) =>
    F.fx(function* ($) {
      yield* $.bracket(open('a'), close)
      yield* $.guarantee(close(yield* $(open('b'))))
      return yield* $(sa)
    }),
  ),
  balanced('no kind of effect in a release stops the outer release', ({ F, fa, open, close }) =>
    F.bracket(open('a'), () => F.guarantee(F.unit, fa), close),
  ),
  balanced('a release is told Completed only if use gave a value', ({ F, sa, open, close }) =>
    F.guaranteeCase(
      F.chain(sa, () => open('value')),
      (end) => F.when(end._tag === 'Completed', close('value')),
    ),
  ),
]

const underEveryCancel: Claim[] = [
  everywhere('a mask runs to its end, wherever a cancel lands', ({ F, open, close, pause, steps }) =>
    F.uncancellable(() => steps(open('a'), pause, close('a'))),
  ),
  everywhere('bracket releases, wherever a cancel lands', ({ F, fa, open, close, pause, steps }) =>
    F.bracket(
      steps(open('a'), pause),
      () => fa,
      () => steps(pause, close('a')),
    ),
  ),
  everywhere('$.bracket releases, wherever a cancel lands', ({ F, sa, open, close, pause, steps }) =>
    F.fx(function* ($) {
      yield* $.bracket(steps(open('a'), pause), () => steps(pause, close('a')))
      return yield* $(sa)
    }),
  ),
  cancelPoint.everywhere('a cancel does not drop the result of a mask as it ends', ({ F, open, close, pause }) =>
    F.uncancellable((poll) => F.chain(poll(F.uncancellable(() => F.followedBy(pause, open('result')))), close)),
  ),
  cancelPoint.everywhere('a cancel does not drop a result on its way through map', ({ F, open, close, pause }) =>
    F.uncancellable((poll) => F.chain(poll(F.map(F.followedBy(pause, open('result')), String)), close)),
  ),
]

export const releaseInvariants: Claim[] = [...afterEveryEffect, ...underEveryCancel]

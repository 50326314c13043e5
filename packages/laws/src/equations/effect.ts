import type { Effect } from '@polyfx/effect'
import type { U } from '../erased'
import { type Claim, stating } from './equation'

const { law, uncancelled, convention } = stating<Effect<U>>('Effect')

export const effectEquations: Claim[] = [
  law('runAsync is lazy', ({ F, note, log }) => [F.later(() => void F.runAsync(note('ran'), log)), F.unit]),
  uncancelled('runAsync hands over a Right or a Left, once', ({ F, fa, log, note, steps }) => [
    steps(F.runAsync(fa, log), F.never),
    steps(F.chain(F.attempt(fa), note), F.never),
  ]),
  law('runAsync does not wait', ({ F, log }) => [F.runAsync(F.never, log), F.unit]),
  uncancelled('runAsync runs the effect that its callback gives', ({ F, ending, note, steps }) => [
    steps(F.runAsync(ending, note), F.never),
    steps(F.chain(F.attempt(ending), note), F.never),
  ]),
  uncancelled('unsafeRunAsync hands over a Right or a Left, once', ({ F, fa, log, note, steps }) => [
    steps(
      F.later(() => F.unsafeRunAsync(fa, log)),
      F.never,
    ),
    steps(F.chain(F.attempt(fa), note), F.never),
  ]),
  convention.law('a run starts within the call', ({ F, log, note, steps }) => [
    F.later(() => (F.unsafeRunAsync(note('inside'), () => undefined), log('after'))),
    steps(note('inside'), note('after')),
  ]),
  uncancelled('runPromise then effect changes nothing', ({ F, fa }) => [F.effect(() => F.runPromise(fa)), fa]),

  uncancelled('runAsync matches its derivation', ({ F, derived, fa, k }) => [
    F.runAsync(fa, k),
    derived.runAsync(fa, k),
  ]),
  uncancelled('unsafeRunAsync matches its derivation', ({ F, derived, fa, log }) => [
    F.later(() => F.unsafeRunAsync(fa, log)),
    F.later(() => derived.unsafeRunAsync(fa, log)),
  ]),
  uncancelled('runPromise matches its derivation', ({ F, derived, fa }) => [
    F.effect(() => F.runPromise(fa)),
    F.effect(() => derived.runPromise(fa)),
  ]),
]

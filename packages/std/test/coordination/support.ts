import type { Kind } from 'polyfx'
import type { Queue } from 'polyfx/std'
import { cancelEverywhere, explore, runVirtual, type Setup } from 'polyfx/testkit'
import type { AnyF, Make } from '../../../../test/support/interpreters'

export type Fx<A> = Kind<AnyF, A>

export const range = (length: number) => Array.from({ length }, (_, i) => i)

/** An instance, a way to run its effects on virtual time, and the moves that these tests share. */
export function kit(make: Make) {
  const F = make()
  /** Lets every other fiber run until it waits. */
  const settle = F.sleep(1)
  const drain = <A>(queue: Pick<Queue<AnyF, A>, 'size' | 'take'>): Fx<A[]> =>
    F.chain(queue.size, (size) => F.traverse(range(size), () => queue.take))
  return {
    F,
    settle,
    drain,
    run: <A>(fa: Fx<A>) => runVirtual(make, () => fa),
    /** Runs `fa`, which asserts for itself, under many orderings. */
    anyOrder: (fa: Fx<unknown>) => explore(make, () => fa, { runs: 25 }),
    everywhere: async <A>(setup: ReturnType<Setup<AnyF, A>>) =>
      expect(await cancelEverywhere(make, () => setup)).toBeGreaterThan(2),
    /** Forks `fa`, and returns once it waits. */
    start: <A>(fa: Fx<A>) => F.tap(F.fork(fa), () => settle),
    /** The error of `fa`, which must fail. */
    errorOf: (fa: Fx<unknown>) =>
      F.redeemWith(fa, F.of, (value) => F.throwError(new Error(`Expected a failure, but got ${String(value)}`))),
    /** Records the result with no cancel point in between, so the log holds all that `fa` ever gave. */
    into: <A>(log: A[], fa: Fx<A>) => F.map(fa, (a) => void log.push(a)),
  }
}

export const named = (name: string, message: RegExp) =>
  expect.objectContaining({ name, message: expect.stringMatching(message) })

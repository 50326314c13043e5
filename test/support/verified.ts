import type { ConcurrentEffect, Kind } from 'polyfx'
import { verify, type VerifySetup } from 'polyfx/testkit'
import { type AnyF, interpreters } from './interpreters'

export type Fx<A = unknown> = Kind<AnyF, A>

/** Declares a test that verifies a scenario to `depth` on IO, and to depth 1 on the other interpreters. */
export function verified<A>(title: string, depth: number, setup: VerifySetup<AnyF, A>): void {
  test.each(interpreters)(`${title}, on %s`, async (name, make) => {
    const { runs } = await verify(make, setup, { depth: name === 'IO' ? depth : 1 })
    expect(runs).toBeGreaterThan(10)
  })
}

/**
 * Runs the effects at once and waits for them all, but a cancel reaches only `victim`. Their failures are reported, so
 * `verify` rejects for any that it has not injected.
 */
export const beside = (F: ConcurrentEffect<AnyF>, victim: Fx, ...others: Fx[]): Fx =>
  F.bracket(
    F.traverse(others, (other) => F.fork(other)),
    () => F.handleErrorWith(victim, F.reportError),
    (fibers) => F.traverse(fibers, (fiber) => F.handleErrorWith(fiber.join, F.reportError)),
  )

/** Notes the result with no cancel point in between, so `log` holds all that `fa` ever gave. */
export const into = <A>(F: ConcurrentEffect<AnyF>, log: A[], fa: Fx<A>): Fx => F.map(fa, (a) => log.push(a))

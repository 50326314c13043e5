import { type MakeInterpreter, VerifyError } from 'polyfx/testkit'
import { check } from './check'
import { naiveCheckout, safeCheckout } from './checkout'

/** Checks both checkouts, and prints what `verify` says of each. */
export async function demo<F>(make: MakeInterpreter<F>, print: (text: string) => void): Promise<void> {
  const versions = {
    'A checkout that retries its payment': naiveCheckout,
    'The same, with an idempotency key': safeCheckout,
  }
  for (const [title, checkout] of Object.entries(versions)) {
    const verdict = await check(make, checkout).then(
      ({ runs, depth }) => `verify passed all ${runs} runs in which up to ${depth} things go differently.`,
      (error: unknown) => (error instanceof VerifyError ? error.message : Promise.reject(error)),
    )
    print(`${title}\n${'-'.repeat(title.length)}\n${verdict}\n`)
  }
}

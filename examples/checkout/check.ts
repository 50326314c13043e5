import type { Concurrent } from 'polyfx'
import { type MakeInterpreter, verify } from 'polyfx/testkit'
import type { naiveCheckout } from './checkout'

/** A bank that always works. `faulty` adds the failures. */
function fakeBank<F>(F: Concurrent<F>) {
  const charges: Array<string | undefined> = []
  const charge = (_cents: number, key?: string) =>
    F.later(() => {
      const earlier = key === undefined ? -1 : charges.indexOf(key)
      return `receipt ${earlier < 0 ? charges.push(key) : earlier + 1}`
    })
  return { charges, charge }
}

/** Resolves if, whatever three things go wrong, a receipt means one charge, and anything else at most one. */
export const check = <F>(make: MakeInterpreter<F>, checkout: typeof naiveCheckout) =>
  verify(
    make,
    (F, { faulty }) => {
      const bank = fakeBank(F)
      return {
        program: checkout(F, faulty(bank, { name: 'bank' }))({ id: 'order 1', cents: 2500 }),
        invariant: ({ _tag }) => (_tag === 'Completed' ? bank.charges.length === 1 : bank.charges.length <= 1),
      }
    },
    { depth: 3 },
  )

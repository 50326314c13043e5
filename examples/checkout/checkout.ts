import { type Concurrent, fn, type Kind } from 'polyfx'
import { retry, Schedule } from 'polyfx/std'

export interface Bank<F> {
  /** Gives a receipt. A charge with the `key` of an earlier one takes no money, and gives that one's receipt. */
  readonly charge: (cents: number, key?: string) => Kind<F, string>
}

export interface Order {
  readonly id: string
  readonly cents: number
}

const twiceMore = Schedule.exponential(100).and(Schedule.recurs(2))

/** It looks right, and passes every test in which a call that fails has done nothing. */
export const naiveCheckout = <F>(F: Concurrent<F>, bank: Bank<F>) =>
  fn(F, function* checkout($, order: Order) {
    const attempt = F.timeout(bank.charge(order.cents), 5000)
    return yield* $(retry(F, attempt, twiceMore))
  })

/** Every attempt has the same idempotency key, so the bank can tell a retry from a second purchase. */
export const safeCheckout = <F>(F: Concurrent<F>, bank: Bank<F>) =>
  fn(F, function* checkout($, order: Order) {
    const attempt = F.timeout(bank.charge(order.cents, order.id), 5000)
    return yield* $(retry(F, attempt, twiceMore))
  })

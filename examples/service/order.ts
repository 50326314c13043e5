import * as t from 'io-ts'

// Postgres can store neither a NUL nor half a surrogate pair.
export const Text = t.refinement(
  t.string,
  (text) => /^[^\p{Cc}\p{Cs}]{1,100}$/u.test(text),
  'text of 1 to 100 characters',
)
const Quantity = t.refinement(t.number, (n) => Number.isInteger(n) && n >= 1 && n <= 1000, 'a count from 1 to 1000')
const Lines = t.array(t.strict({ item: Text, quantity: Quantity }))

/** The client chooses the id, so that it can safely send an order again when it never saw the reply. */
export const Order = t.strict({
  id: Text,
  customer: Text,
  lines: t.refinement(Lines, ({ length }) => length >= 1 && length <= 20, 'a list of 1 to 20 lines'),
})
export type Order = t.TypeOf<typeof Order>

/** The ways in which a request can be the client's mistake. */
export type Refusal =
  | { readonly error: 'BadInput'; readonly message: string }
  | { readonly error: 'UnknownItem' | 'SoldOut'; readonly item: string }
  | { readonly error: 'AlreadyPlaced' | 'UnknownOrder'; readonly id: string }

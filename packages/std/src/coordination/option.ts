import type { Option } from 'fp-ts/Option'

// fp-ts's Option is plain data. Making it here keeps fp-ts out of load time and out of bundles.

/** An fp-ts `None`. */
export const none: Option<never> = { _tag: 'None' }

/** An fp-ts `Some`. */
export const some = <A>(value: A): Option<A> => ({ _tag: 'Some', value })

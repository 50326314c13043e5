import type { Either } from 'fp-ts/Either'
import { expected } from '@polyfx/kernel'

// fp-ts's Either is plain data. Making it here keeps fp-ts out of load time and out of bundles.

/** An fp-ts `Left`. */
export const left = <E>(e: E): Either<E, never> => ({ _tag: 'Left', left: e })

/** An fp-ts `Right`. */
export const right = <A>(a: A): Either<never, A> => ({ _tag: 'Right', right: a })

/** Whether `value` is an fp-ts `Either`. */
export function isEither(value: unknown): value is Either<unknown, unknown> {
  const tag = (value as { _tag?: unknown } | null | undefined)?._tag
  return tag === 'Right' || tag === 'Left'
}

/** The error for `value` standing where an `Either` should. */
export const notAnEither = (where: string, value: unknown): TypeError =>
  expected(where, 'an Either', value, '. Use left(…) or right(…) from fp-ts/Either.')

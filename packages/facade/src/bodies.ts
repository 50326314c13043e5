import { type Applicative, diagnose, type Kind } from '@polyfx/functor'
import { type WorkKind, workKind } from '@polyfx/instrument'
import { describe, expected, isCompatible, quote, twoCopies, uriOf } from '@polyfx/kernel'
import type { MonadError } from '@polyfx/monad-error'
import { catchRaise, type Raise } from '@polyfx/std'
import type { AnyCall } from './callbacks'
import type { OptionsCheck } from './options'

type Sort = 'one' | 'many' | 'held'

/** A method's body, as a facade calls it. */
type Body<F, W> = (raise: Raise<F, unknown>, call: AnyCall<F>) => W

const SORTS: Readonly<Record<WorkKind, Sort>> = { effect: 'one', stream: 'many', resource: 'held' }

const WANTED = { one: 'an effect', many: 'a Stream', held: 'a Resource' } as const

function wrongWork<F>(F: Applicative<F>, sort: Sort, body: unknown, work: unknown): TypeError {
  const kind = workKind(F, work)
  const found = (): string => {
    if (kind && SORTS[kind] === sort) return `another copy's. ${twoCopies(work)}`
    if (kind) return `${WANTED[SORTS[kind]]}. Use \`${SORTS[kind]}\` for that.`
    if (sort === 'one') return diagnose(work, F.URI, F.unit)
    const maker = sort === 'many' ? 'Stream.from' : 'Resource.make'
    return `${describe(work)}. Make one ${uriOf(work) === undefined ? `with ${maker}` : "with the facade's F"}.`
  }
  const wanted = `${WANTED[sort]} of ${String(F.URI)}`
  return new TypeError(`${sort}: a method's body must return ${wanted}, but returned ${found()}${quote(body)}`)
}

/**
 * `body`, which throws in its run if it gives the wrong thing, or if the method's arguments are bad. `badOptions` judges
 * the caller's own. The error for an argument is made at once, which puts the caller's line in its stack.
 */
export function checkedBody<F, W>(
  F: Applicative<F>,
  sort: Sort,
  options: unknown,
  badOptions: OptionsCheck,
  body: (raise: never, call: never) => W,
): Body<F, W> {
  const error = !Array.isArray(options)
    ? expected(sort, "the method's `...options` first", options)
    : typeof body !== 'function'
      ? expected(sort, `a function that returns ${WANTED[sort]}`, body)
      : badOptions(options)
  return (raise, call) => {
    if (error) throw error
    const work = (body as Body<F, W>)(raise, call)
    const kind = workKind(F, work)
    if (kind && SORTS[kind] === sort && (kind === 'effect' || isCompatible(work))) return work
    throw wrongWork(F, sort, body, work)
  }
}

/** `program`, for a caller that has no typed errors. What it raises is, in the end, a failure with the error itself. */
export const untyped = <F, A>(F: MonadError<F>, program: (raise: Raise<F, unknown>) => Kind<F, A>): Kind<F, A> =>
  catchRaise(F, program, F.throwError)

import type { ConcurrentEffect } from '@polyfx/effect'
import {
  type AnyCall,
  type Caller,
  checkedBody,
  type Facade,
  lazyCall,
  runOptionsOf,
  takesSignal,
  type Wanted,
} from '@polyfx/facade'
import { type Kind, requireInstance } from '@polyfx/functor'
import { describe, isThenable, quote } from '@polyfx/kernel'
import { isEither, left } from '@polyfx/monad'
import { cooperative, type Raise, withRaise } from '@polyfx/std'
import type { Either } from 'fp-ts/Either'
import type { TaskEither } from 'fp-ts/TaskEither'
import { toTaskEither } from './to-task'

/** The `Left` that {@link taskEitherFacade} gives for a cancel, or for a failure that was not raised. */
export interface Unexpected {
  readonly _tag: 'Unexpected'
  /** The error, or the signal's reason. */
  readonly cause: unknown
}

/** `E | Unexpected`, under no name, so that a caller's own declarations need not import one from polyfx. */
type OrUnexpected<E> = [E | { readonly _tag: 'Unexpected'; readonly cause: unknown }][0]

/** The types that {@link taskEitherFacade} gives to a caller who uses fp-ts. */
export interface TaskEitherCaller extends Caller {
  /** A TaskEither of the result. */
  readonly One: TaskEither<OrUnexpected<this['E']>, this['A']>
  /** Takes a function that is run for each item in turn, and adds its errors to the method's own. */
  readonly Many: <E2 = never>(
    each: (item: this['A']) => TaskEither<E2, unknown>,
  ) => TaskEither<OrUnexpected<this['E'] | E2>, void>
  /** Takes a function that uses the value, releases that afterwards, and adds its errors to the method's own. */
  readonly Held: <B, E2 = never>(
    use: (value: this['A']) => TaskEither<E2, B>,
  ) => TaskEither<OrUnexpected<this['E'] | E2>, B>
  /** A signal that cancels the call. */
  readonly Options: [options?: { readonly signal?: AbortSignal | undefined }]
  /** Returns a TaskEither, which always runs to its end. */
  readonly Callback: (...args: Extract<this['Args'], unknown[]>) => TaskEither<OrUnexpected<this['E']>, this['A']>
}

const where = 'taskEitherFacade'

const wanted: Wanted = { where, name: 'a TaskEither', advice: 'Make one with TE.right or TE.tryCatch.' }

const unexpected = (cause: unknown): Either<Unexpected, never> => left({ _tag: 'Unexpected', cause })

/** By its whole shape, so that an error of the caller's own with that tag keeps its other fields. */
const isUnexpected = (error: unknown): error is Unexpected =>
  (error as Unexpected | null | undefined)?._tag === 'Unexpected' &&
  !(error instanceof Error) &&
  String(Object.keys(error as object).sort()) === '_tag,cause'

/** Runs what `callback` returned to its end, as nothing can stop a Task. An `Unexpected` is a failure again. */
function runTask<F>(F: ConcurrentEffect<F>, task: () => unknown, callback: unknown): Kind<F, Either<unknown, unknown>> {
  const refusal = (found: string): TypeError =>
    new TypeError(`${where}: a callback must return a TaskEither, but returned ${found}.${quote(callback)}`)
  const running = cooperative(F, () => {
    const promise = task()
    if (isThenable(promise)) return promise as PromiseLike<unknown>
    throw refusal(`a function that gave ${describe(promise)}, and no Promise`)
  })
  return F.map(running, (result) => {
    if (!isEither(result)) throw refusal(`a Task that gave ${describe(result)}, and no Either`)
    if (result._tag === 'Left' && isUnexpected(result.left)) throw result.left.cause
    return result
  })
}

/**
 * The {@link Facade} for callers who use fp-ts, whose methods return TaskEithers.
 *
 * A raise is the `Left`, and any other failure a `Left` of {@link Unexpected}, so its Tasks never reject. A method's
 * `{ signal }` cancels it, and after the clean-up the signal's reason is the `cause` of an `Unexpected`.
 *
 * - A Task cannot be stopped, so a callback, the `each` of `many` and the `use` of `held` always run to their end.
 *   Nothing is closed while an item is in use.
 * - A `Left` of theirs ends the work as a raise does, so a release is told `Failed`.
 * - If a linked fiber of `held` fails, `use` goes on, and the `Left` comes after it.
 *
 * It throws a `TypeError` if `F` is no {@link ConcurrentEffect}.
 *
 * @example
 * ```ts
 * import type { Caller, Facade, Options } from 'polyfx/facade'
 * import { taskEitherFacade } from 'polyfx/fp-ts'
 * import { IO } from 'polyfx/io'
 * import type { Raise } from 'polyfx/std'
 *
 * function boxOffice<C extends Caller, F>({ F, one }: Facade<C, F>) {
 *   return (seat: string, ...options: Options<C>) =>
 *     one(options, (raise: Raise<F, 'taken'>) => (seat === 'A1' ? raise('taken') : F.of(seat)))
 * }
 *
 * const book = boxOffice(taskEitherFacade(IO))
 * const signal = AbortSignal.abort('bye')
 *
 * console.log(await book('A1')()) // => { _tag: 'Left', left: 'taken' }
 * console.log(await book('A2', { signal })()) // => { _tag: 'Left', left: { _tag: 'Unexpected', cause: 'bye' } }
 * ```
 */
export function taskEitherFacade<F>(F: ConcurrentEffect<F>): Facade<TaskEitherCaller, F> {
  requireInstance(where, F, 'ConcurrentEffect')
  const badOptions = takesSignal(where)
  const callWith = (raise: Raise<F, unknown>): AnyCall<F> =>
    lazyCall(F, wanted, (task, callback) =>
      typeof task === 'function' ? raise.right(runTask(F, task as () => unknown, callback)) : undefined,
    )
  const taskOf = <A>(
    options: unknown,
    program: (raise: Raise<F, unknown>, call: AnyCall<F>) => Kind<F, unknown>,
  ): TaskEither<never, A> => {
    const raising = withRaise(F, (raise: Raise<F, unknown>) => program(raise, callWith(raise)))
    const task = toTaskEither(F, raising, runOptionsOf(options))
    // The signatures of a Facade see to the types.
    return (() => task().then((end) => (end._tag === 'Right' ? end.right : unexpected(end.left)))) as TaskEither<
      never,
      A
    >
  }
  /** Refuses what is no function before anything is opened for it. */
  const using =
    <W>(
      options: unknown,
      work: (raise: Raise<F, unknown>, call: AnyCall<F>) => W,
      consume: (work: W, f: (item: unknown) => Kind<F, unknown>) => Kind<F, unknown>,
    ) =>
    <A>(f: unknown): TaskEither<never, A> =>
      taskOf(options, (raise, call) =>
        typeof f === 'function' ? consume(work(raise, call), (item) => call(f, item)) : call(f),
      )

  return {
    F,
    one: (options, body) => taskOf(options, checkedBody(F, 'one', options, badOptions, body)),
    many: (options, body) =>
      using(options, checkedBody(F, 'many', options, badOptions, body), (stream, each) => stream.forEach(each)),
    held: (options, body) =>
      using(options, checkedBody(F, 'held', options, badOptions, body), (resource, use) => resource.use(use)),
  }
}

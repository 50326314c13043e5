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

/** The `Left` of a failure that was not raised, or of a cancel. Its `cause` is the error, or the signal's reason. */
export interface Unexpected {
  readonly _tag: 'Unexpected'
  readonly cause: unknown
}

/** `E | Unexpected`, under no name, so that a caller's own declarations need not import one from polyfx. */
type OrUnexpected<E> = [E | { readonly _tag: 'Unexpected'; readonly cause: unknown }][0]

/** A caller who uses fp-ts. `Many` and `Held` take the function that uses an item, and add its errors to their own. */
export interface TaskEitherCaller extends Caller {
  readonly One: TaskEither<OrUnexpected<this['E']>, this['A']>
  readonly Many: <E2 = never>(
    each: (item: this['A']) => TaskEither<E2, unknown>,
  ) => TaskEither<OrUnexpected<this['E'] | E2>, void>
  readonly Held: <B, E2 = never>(
    use: (value: this['A']) => TaskEither<E2, B>,
  ) => TaskEither<OrUnexpected<this['E'] | E2>, B>
  readonly Options: [options?: { readonly signal?: AbortSignal | undefined }]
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
 * The facade for fp-ts. A raise is the `Left`, and any other failure a `Left` of `Unexpected`, so its Tasks never reject.
 * `signal` cancels, and after the clean-up its reason is the `cause`. A callback, `each` and `use` are always waited
 * for, and a `Left` of theirs ends the work as a raise does. Throws a `TypeError` on a bad `F`.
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

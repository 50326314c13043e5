import type { Async } from '@polyfx/async'
import type { Concurrent, Fiber, ParOptions } from '@polyfx/concurrent'
import type { ConcurrentEffect, RunOptions } from '@polyfx/effect'
import type { Kind, ValuesOf } from '@polyfx/functor'
import type { Binder, Bound, Step } from '@polyfx/monad'
import type { Bracket, BracketBinder, MonadError, Outcome } from '@polyfx/monad-error'
import { background, linked } from './background'
import { cancellable, lift, make, of } from './constructors'
import { type AnyDisposable, fromDisposable } from './disposable'
import type { Allocated, Of, ReleaseCase, ResourceURI } from './kinds'
import { monad } from './monad'
import { type CloseCase, open, type Opened } from './open'
import { parStruct, parTraverse, parTupled } from './parallel'

/**
 * A way to open something and close it again, kept together in one value so that nobody can forget to close it.
 *
 * Building a Resource acquires nothing, and each use acquires anew. What was acquired is released exactly once, in
 * reverse order, after a success, a failure or a cancel. Chains of any length are stack safe.
 *
 * Hold one with `use` for the length of an effect, with `hold` for the rest of a block, with `Resource.open` from async
 * code, or with `allocate` until you say so.
 *
 * - If an acquire fails, what was acquired before it is released, and its error is the result.
 * - If a cancel comes during an acquire, that acquire finishes. Later ones and the use are skipped, and everything is
 *   released.
 * - If a cancel comes during a release, that release finishes, and so do the others.
 * - If a release fails after a success, the others still run and are told `Failed`, and its error is the result.
 * - If a release fails after a failure or a cancel, the others still run. The first outcome stands, and the error of
 *   the release goes to `reportError`.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { Resource } from 'polyfx/std'
 *
 * const say = (line: string) => IO.later(() => console.log(line))
 * const connect = (name: string) =>
 *   Resource.make(IO, IO.as(say(`open ${name}`), name), () => say(`close ${name}`))
 *
 * const session = connect('db').chain((db) => connect(`${db}/session`))
 *
 * await IO.runPromise(session.use((name) => say(`query on ${name}`)))
 * // => open db
 * // => open db/session
 * // => query on db/session
 * // => close db/session
 * // => close db
 * ```
 */
export interface Resource<F, A> extends Kind<ResourceURI<F>, A> {
  /**
   * Acquires the value, runs the effect that `f` returns, and releases the value however that ends. Each release is
   * told the `Outcome`.
   *
   * The value has been closed by the time `use` returns, so do not return it from `f`.
   */
  use<B>(f: (a: A) => Kind<F, B>): Kind<F, B>
  /** Changes the value with `f`. If `f` throws, acquiring fails, and what was acquired is released. */
  map<B>(f: (a: A) => B): Resource<F, B>
  /**
   * Acquires a second Resource that depends on this one, and is released before it. If the second fails to open, or a
   * cancel comes, this one is released.
   */
  chain<B>(f: (a: A) => Resource<F, B>): Resource<F, B>
  /**
   * Acquires the value for the rest of an `fx` or `fn` block, as in `const db = yield* database.hold($)`.
   *
   * It is released when the block ends, however it ends, and each release is told the `Outcome`. A failure to acquire
   * is thrown at the `yield*`, with nothing left held. `hold` throws a `TypeError` if it is not given a block's `$`.
   */
  hold($: BracketBinder<F>): Bound<F, A>
  /**
   * Acquires the value, and returns it with the effects that release it, `release` and `releaseCase`.
   *
   * You must run one of them. A cancel that comes before you have arranged for that leaks the value, so use `allocate`
   * as the acquire of a `bracket`, or inside `uncancellable`. If it fails or is cancelled, nothing is left held.
   */
  readonly allocate: Kind<F, Allocated<F, A> & ReleaseCase<F>>
}

/**
 * What `Resource.monad(F)` returns: a `MonadError` whose effects are Resources, for building one out of many.
 *
 * In its `fx` block, `yield* $(resource)` acquires a Resource, and the block as a whole is a Resource that holds them
 * all. Its failures are those of acquiring. Before a handler runs, the part that failed has released what it had
 * acquired.
 *
 * The members that are declared here return a {@link Resource}. The type of any other member's result lacks the
 * methods, such as `use`: pass it to `fix` to get them.
 */
export interface ResourceMonad<F> extends MonadError<ResourceURI<F>> {
  /** A Resource of `a`, with nothing to release. */
  readonly of: <A>(a: A) => Resource<F, A>
  /** The same as `fa.map(f)`. */
  readonly map: <A, B>(fa: Of<F, A>, f: (a: A) => B) => Resource<F, B>
  /** The same as `fa.chain(f)`. */
  readonly chain: <A, B>(fa: Of<F, A>, f: (a: A) => Of<F, B>) => Resource<F, B>
  /** Acquires the Resources one after another, and holds a tuple of their values. */
  readonly tupled: <T extends ReadonlyArray<Of<F, unknown>>>(...fas: T) => Resource<F, ValuesOf<T>>
  /** Acquires a record of Resources one after another, and holds a record of their values. */
  readonly struct: <T extends { readonly [K in keyof T]: Of<F, unknown> }>(fas: T) => Resource<F, ValuesOf<T>>
  /** Acquires a Resource for each item, one after another, and holds an array of their values. */
  readonly traverse: <A, B>(items: Iterable<A>, f: (a: A, index: number) => Of<F, B>) => Resource<F, B[]>
  /** If `fa` fails to open, acquires the Resource that `f` returns in its place. It sees no failure of the use. */
  readonly handleErrorWith: <A, B = A>(fa: Of<F, A>, f: (error: unknown) => Of<F, B>) => Resource<F, A | B>
  /** A block in which `yield* $(resource)` acquires. The result is a Resource of what the block returns. */
  readonly fx: <A>(body: ($: Binder<ResourceURI<F>>) => Generator<Step<ResourceURI<F>>, A, unknown>) => Resource<F, A>
  /** Returns its argument, typed as a `Resource` with its methods. */
  readonly fix: <A>(fa: Of<F, A>) => Resource<F, A>
}

/** Makes and combines Resources. */
export const Resource: {
  /**
   * Pairs an effect that acquires a value with a function that releases it. This is the usual way to make a Resource.
   *
   * `release` gets the value and the `Outcome` of the use, so it can commit or roll back. Neither `acquire` nor
   * `release` can be cancelled. If `acquire` fails, `release` does not run.
   *
   * Here as in the other constructors, an argument that is not an effect or a function does not throw. It makes the
   * acquiring fail with a `TypeError`. Only a wrong `F` throws at once.
   */
  readonly make: <F, A>(
    F: Bracket<F>,
    acquire: Kind<F, A>,
    release: (resource: A, outcome: Outcome<unknown>) => Kind<F, unknown>,
  ) => Resource<F, A>
  /**
   * Like `make`, but `acquire` can be cancelled, and then `release` does not run.
   *
   * Use it only for a single wait that takes nothing if it is cancelled, such as `semaphore.acquire`. An `acquire` of
   * several steps could be cancelled half way, and leak.
   */
  readonly cancellable: <F, A>(
    F: Bracket<F>,
    acquire: Kind<F, A>,
    release: (resource: A, outcome: Outcome<unknown>) => Kind<F, unknown>,
  ) => Resource<F, A>
  /** A Resource of a plain value, with nothing to release. Never fails. */
  readonly of: <F, A>(F: Bracket<F>, a: A) => Resource<F, A>
  /**
   * A Resource that runs an ordinary effect and holds its result, with nothing to release. The effect can fail and be
   * cancelled as usual.
   */
  readonly lift: <F, A>(F: Bracket<F>, fa: Kind<F, A>) => Resource<F, A>
  /**
   * Runs `fa` as a fiber while the Resource is held, and fails the holder if the fiber fails.
   *
   * Use it for work that a service must not go on without, such as a queue's consumer. The release cancels the fiber,
   * and waits for its finalizers. A fiber that succeeds, or that you cancel, changes nothing. If it fails:
   *
   * - With `use`, the effect in `use` is cancelled, or else what is still being acquired. Everything is released, and
   *   the fiber's error is the result. No handler of a later step recovers from it. An acquire of `Resource.make`
   *   cannot be cancelled, so it still runs, and is released.
   * - With `hold`, the rest of the block is cancelled, and no `catch` in it sees the error. That rest runs as a fiber
   *   of its own.
   * - With `open` or `allocate` there is nothing to cancel. The error goes to `reportError`, and closing fails with it.
   */
  readonly linked: <F, A>(F: Concurrent<F>, fa: Kind<F, A>) => Resource<F, Fiber<F, A>>
  /**
   * Runs `fa` as a fiber while the Resource is held, for work that the holder can do without.
   *
   * The release cancels the fiber, and waits for its finalizers. Unlike with `linked`, its failure does not stop the
   * use. The error goes to whoever joins the fiber, and to `reportError` if nobody has within half a second. On virtual
   * time it is reported only when the run ends.
   */
  readonly background: <F, A>(F: Concurrent<F>, fa: Kind<F, A>) => Resource<F, Fiber<F, A>>
  /**
   * Like `make`, for a value that knows how to close itself, such as Node's `FileHandle`.
   *
   * The release calls its `Symbol.asyncDispose`, or else its `Symbol.dispose`. If it has neither, acquiring fails with
   * a `TypeError`.
   */
  readonly fromDisposable: <F, A extends AnyDisposable>(F: Async<F>, acquire: Kind<F, A>) => Resource<F, A>
  /**
   * Acquires a Resource from async code, such as a test's set-up: `await using held = await Resource.open(F,
   * resource)`.
   *
   * The value is `held.value`. It is released at the end of the JavaScript block, or when you call `held.close()`.
   * Neither can know how the use ended, so both tell the releases `Completed`, which would commit a transaction. To
   * roll one back, call `held.closeCase(Outcome.failed(error))`.
   *
   * The Promise rejects, with nothing left held, if acquiring fails or `signal` is aborted meanwhile. Once it has
   * resolved, `signal` does nothing.
   *
   * `await using` needs `esnext.disposable` in TypeScript's `lib`. Node 20 lacks the syntax, so there TypeScript must
   * compile it, with a `target` of `es2022` or lower.
   */
  readonly open: <F, A>(
    F: ConcurrentEffect<F>,
    resource: Resource<F, A>,
    options?: RunOptions,
  ) => Promise<Opened<A> & CloseCase>
  /** Acquires the Resources at the same time, as `parTraverse` does, and holds a tuple of their values. */
  readonly parTupled: <F, T extends ReadonlyArray<Resource<F, unknown>>>(
    F: Concurrent<F>,
    ...resources: T
  ) => Resource<F, ValuesOf<T>>
  /** Acquires a record of Resources at the same time, as `parTraverse` does, and holds a record of their values. */
  readonly parStruct: <F, T extends { readonly [K in keyof T]: Resource<F, unknown> }>(
    F: Concurrent<F>,
    resources: T,
  ) => Resource<F, ValuesOf<T>>
  /**
   * Acquires a Resource for each item at the same time, and holds an array of their values in input order.
   *
   * With `concurrency`, at most that many are being acquired at once. After a failure or a cancel nothing new starts,
   * the acquires that have begun finish, and everything is released. Releases run one at a time, the last acquired
   * first.
   */
  readonly parTraverse: <F, A, B>(
    F: Concurrent<F>,
    items: Iterable<A>,
    f: (a: A, index: number) => Resource<F, B>,
    options?: ParOptions,
  ) => Resource<F, B[]>
  /** Returns the {@link ResourceMonad} of `F`, which combines Resources with `fx`, `traverse` and the rest. */
  readonly monad: <F>(F: Bracket<F>) => ResourceMonad<F>
} = {
  make,
  cancellable,
  of,
  lift,
  linked,
  background,
  fromDisposable,
  open,
  parTupled,
  parStruct,
  parTraverse,
  // Every effect of that instance is a ResourceImpl, which is what the narrower types say.
  monad: monad as unknown as <F>(F: Bracket<F>) => ResourceMonad<F>,
}

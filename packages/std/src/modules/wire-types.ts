import type { Bracket } from '@polyfx/monad-error'
import type { Resource } from '../resource/resource'

/**
 * The type of the record that `wire` takes to build the environment `E`: a function for each of its modules.
 *
 * If you give the record this type, no function in it needs a parameter type or a type argument. `Parent` is the type
 * of the environment that it extends, if any.
 */
export type Modules<E, Parent = unknown> = { readonly [K in keyof E]: (env: Extend<E, Parent>) => E[K] }

/** Like {@link Modules}, for `wire.resource`: each function may return its module as a Resource. */
export type ResourceModules<F, E, Parent = unknown> = {
  readonly [K in keyof E]: (env: Extend<E, Parent>) => E[K] | Resource<F, E[K]>
}

// The `& {}` in these makes an editor, and an error message, show the members in place of the alias.

/** The modules `E` of a scope, and those of its parent that they do not hide. */
type Extend<E, Parent> = unknown extends Parent ? E : { [K in keyof Merged<E, Parent>]: Merged<E, Parent>[K] } & {}

type Merged<E, Parent> = E & Omit<Parent, keyof E>

type Result<Factory> = Factory extends (env: never) => infer Module ? Module : never

type Held<F, Module> = Module extends Resource<F, infer A> ? A : Module

type Built<M> = { readonly [K in keyof M]: Result<M[K]> } & {}

type BuiltAndHeld<F, M, Names extends keyof M = keyof M> = { readonly [K in Names]: Held<F, Result<M[K]>> } & {}

/**
 * Nothing for a function that accepts `Env`, and otherwise the type that it should have had, so that the compiler
 * itself names what is missing. Demanding that type of every function would lose the result of a generic one.
 */
type Accepting<M, Env> = { [K in keyof M]: M[K] extends (env: Env) => unknown ? unknown : (env: Env) => unknown }

/** The type of `wire`, with its options and `wire.resource`. */
export interface Wire {
  /**
   * Returns an environment with a module for each function of `modules`. Each function is given that environment.
   *
   * A module is built once, when it is first read, and one that nothing reads is never built. Spreading an environment
   * reads every module.
   *
   * - If a module's function throws, the read throws that error, and the next read tries again.
   * - If modules need each other, the first read throws a `WiringError` that names the cycle. Two modules can call each
   *   other if one of them keeps the environment, and reads the other only when it is called.
   * - If the type of a module mentions `F`, list its function as `liveClock<F>`, not `liveClock`, or TypeScript makes
   *   it a `Clock<unknown>`. Or give the record the type {@link Modules}.
   * - A bad argument throws a `TypeError` at once.
   */
  <M extends Accepting<M, Extend<Built<M>, Parent>>, Parent = unknown>(
    modules: M,
    options?: {
      /**
       * An environment, or any object, to extend, as for one screen or request. Its modules are shared, and the child's
       * are new for each call. A child's module hides one of the same name from the child only.
       */
      readonly parent?: Parent
    },
  ): Extend<Built<M>, Parent>
  /**
   * Like `wire`, for modules that must be closed: any function may return its module as a {@link Resource}.
   *
   * The result is a Resource of the environment. Each use opens the modules, dependencies first, and closes them in
   * reverse. Other modules get the acquired value. If one fails to open, or a cancel comes, those that are open are
   * closed. A test can replace a Resource module with a plain one.
   *
   * - All modules are built when the Resource is acquired, not when they are read. `only` builds fewer.
   * - A function that returns an effect makes that effect the module, and it is not run. For a module that an effect
   *   makes, such as a `Cache`, return `Resource.lift(F, effect)`.
   * - Take dependencies in the parameter, as in `({ db }) => …`. A function that reads a Resource which is not open yet
   *   is stopped at that read, and called again once it is open, so code before the read runs again. A read from inside
   *   an acquire cannot be repeated, and fails with a `WiringError` if the module is not open.
   * - A module may keep the environment and read from it later. It is then closed before the modules that it has read.
   *   If it first reads one after that has closed, the closing fails with a `WiringError` that names both. A module
   *   with nothing to release, such as a `Resource.lift`, never counts as closed.
   * - Bad modules or options do not throw. They make the acquiring fail with a `TypeError`.
   */
  readonly resource: <
    F,
    M extends Accepting<M, Extend<BuiltAndHeld<F, M>, Parent>>,
    Parent = unknown,
    Names extends keyof M = keyof M,
  >(
    F: Bracket<F>,
    modules: M,
    options?: {
      /** An environment to extend, as in `wire`. Its modules stay open when the child is closed. */
      readonly parent?: Parent
      /** Builds only these modules and those that they need. The default is all of them. */
      readonly only?: ReadonlyArray<Names>
    },
  ) => Resource<F, Extend<BuiltAndHeld<F, M, Names>, Parent>>
}

import type { Bracket } from '@polyfx/monad-error'
import type { Resource } from '../resource/resource'

/** A function for each module of the environment `E`. Annotate a record with it, and no function in it needs a type. */
export type Modules<E, Parent = unknown> = { readonly [K in keyof E]: (env: Extend<E, Parent>) => E[K] }

/** Like `Modules`, for `wire.resource`: each function may give its module as a Resource. */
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

/** The type of `wire`. */
export interface Wire {
  /**
   * Joins modules, in any order, into an environment. Each is built once, when it is first read. That read throws
   * what the module's function throws, or a `WiringError` that names a cycle. Throws a `TypeError` on bad arguments.
   */
  <M extends Accepting<M, Extend<Built<M>, Parent>>, Parent = unknown>(
    modules: M,
    options?: {
      /** An environment to extend. Its modules are shared, and a module of the same name hides one. */
      readonly parent?: Parent
    },
  ): Extend<Built<M>, Parent>
  /**
   * Like `wire`, for modules of which some are Resources. Each use opens them, dependencies first, and closes each
   * before those that it has read. If one fails, or a cancel comes, those that are open are closed.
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
      /** An environment to extend. Its modules are shared, and are not closed with this scope. */
      readonly parent?: Parent
      /** Builds only these modules and those that they need. The default is all of them. */
      readonly only?: ReadonlyArray<Names>
    },
  ) => Resource<F, Extend<BuiltAndHeld<F, M, Names>, Parent>>
}

import { makeAsync, makeMonadDefer, type Runtime } from '@polyfx/async'
import { makeConcurrent } from '@polyfx/concurrent'
import { makeConcurrentEffect, makeEffect } from '@polyfx/effect'
import { makeApplicative, makeFunctor } from '@polyfx/functor'
import { makeMonad } from '@polyfx/monad'
import { makeBracket, makeMonadError } from '@polyfx/monad-error'
import { applicativeEquations } from './equations/applicative'
import { asyncEquations } from './equations/async'
import { bracketEquations } from './equations/bracket'
import { concurrentEffectEquations } from './equations/concurrent-effect'
import { contextEquations } from './equations/context'
import { effectEquations } from './equations/effect'
import type { Claim } from './equations/equation'
import { fiberEquations } from './equations/fibers'
import { functorEquations } from './equations/functor'
import { monadEquations } from './equations/monad'
import { monadDeferEquations } from './equations/monad-defer'
import { monadErrorEquations } from './equations/monad-error'
import { nestingEquations } from './equations/nesting'
import { parallelEquations } from './equations/parallel'
import { raceEquations } from './equations/races'
import { releaseInvariants } from './equations/releases'
import { waitEquations } from './equations/wait'
import type { Instance } from './erased'
import type { Form } from './programs/form'
import * as forms from './programs/forms'

/** What the kit knows of a typeclass. */
export interface Typeclass {
  readonly parents: ReadonlyArray<Typeclass>
  readonly claims: ReadonlyArray<Claim>
  readonly forms: ReadonlyArray<Form>
  /** The members that `builder` derives all the others from. */
  readonly primitives: ReadonlyArray<keyof Instance>
  readonly builder: (primitives: Instance, runtime: Runtime) => object
}

/** The class and all those above it, each once, parents first. */
export const lineage = (typeclass: Typeclass): Typeclass[] => [
  ...new Set([...typeclass.parents.flatMap(lineage), typeclass]),
]

export const functor: Typeclass = {
  parents: [],
  claims: functorEquations,
  forms: forms.functorForms,
  primitives: ['map'],
  builder: makeFunctor,
}

export const applicative: Typeclass = {
  parents: [functor],
  claims: applicativeEquations,
  forms: forms.applicativeForms,
  primitives: ['of', 'ap'],
  builder: makeApplicative,
}

export const monad: Typeclass = {
  parents: [applicative],
  claims: monadEquations,
  forms: forms.monadForms,
  primitives: ['of', 'chain'],
  builder: makeMonad,
}

export const monadError: Typeclass = {
  parents: [monad],
  claims: monadErrorEquations,
  forms: forms.monadErrorForms,
  primitives: [...monad.primitives, 'throwError', 'handleErrorWith'],
  builder: makeMonadError,
}

export const bracket: Typeclass = {
  parents: [monadError],
  claims: [...releaseInvariants, ...bracketEquations, ...nestingEquations],
  forms: forms.bracketForms,
  primitives: [...monadError.primitives, 'uncancellable', 'onCancel', 'reportError'],
  builder: makeBracket,
}

export const monadDefer: Typeclass = {
  parents: [bracket],
  claims: monadDeferEquations,
  forms: forms.monadDeferForms,
  primitives: bracket.primitives,
  builder: makeMonadDefer,
}

export const async: Typeclass = {
  parents: [monadDefer],
  claims: [...asyncEquations, ...waitEquations],
  forms: [...forms.sleepForms, ...forms.asyncForms],
  primitives: [...monadError.primitives, 'uncancellable', 'onCancel', 'wait'],
  builder: makeAsync,
}

export const concurrent: Typeclass = {
  parents: [async],
  claims: [...fiberEquations, ...raceEquations, ...parallelEquations],
  forms: forms.concurrentForms,
  primitives: async.primitives,
  builder: makeConcurrent,
}

export const effect: Typeclass = {
  parents: [async],
  claims: [...effectEquations, ...contextEquations],
  forms: [],
  primitives: [...async.primitives, 'unsafeFiber'],
  builder: makeEffect,
}

export const concurrentEffect: Typeclass = {
  parents: [concurrent, effect],
  claims: concurrentEffectEquations,
  forms: [],
  primitives: effect.primitives,
  builder: makeConcurrentEffect,
}

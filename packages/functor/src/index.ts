export type { Applicative } from './applicative'
export type { Functor } from './functor'
export type { Kind, Primitives, ValueOf, ValuesOf } from './kind'
export { makeApplicative } from './make-applicative'
export { makeFunctor } from './make-functor'

// Shared with the other polyfx packages. The `polyfx` entry does not offer these.
export { derive, requirePrimitives } from './derive'
export type { Pull } from './items'
export { deriveApplicative } from './make-applicative'
export { diagnose, type Guards, guards, guardsOf, notAnEffect, resembles } from './misuse'
export { productsBy, recordOf } from './products'
export { requireInstance } from './require-instance'

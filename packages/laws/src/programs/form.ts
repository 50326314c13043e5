import type { Runtime } from '@polyfx/async'
import type { Eff, Instance } from '../erased'
import type { Log } from '../subject'

/** What a program is built in: one instance, with the log and the runtime of one run. */
export interface World {
  readonly F: Instance
  readonly log: Log
  readonly runtime: Runtime & { readonly setNow: (ms: number) => void }
}

/** What a form is made of: up to three smaller programs, a small number and an error. */
export interface Parts extends World {
  readonly p: Eff
  readonly q: Eff
  readonly r: Eff
  readonly n: number
  readonly e: unknown
}

/** One way to make a program. */
export interface Form {
  /** What `build` does, with `$p`, `$q`, `$r`, `$n` and `$e` for the parts. */
  readonly code: string
  readonly build: (parts: Parts) => Eff
  /** How many smaller programs it takes. */
  readonly arity: number
  /** How often it is picked, beside the others. */
  readonly weight: number
  /** Why some laws cannot use it. */
  readonly traits: ReadonlyArray<Trait>
}

/** A form that may never end, may give several values, or may exit early: with neither a value nor an error. */
export type Trait = 'endless' | 'many' | 'exits'

/** Makes a form, whose arity is read from its code. */
export function form(code: string, build: Form['build'], weight = 1, ...traits: Trait[]): Form {
  return { code, build, weight, traits, arity: ['$p', '$q', '$r'].filter((part) => code.includes(part)).length }
}

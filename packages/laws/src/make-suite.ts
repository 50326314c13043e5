import { describe } from '@polyfx/functor'
import { makeVirtualRuntime } from '@polyfx/testkit'
import { lineage, type Typeclass } from './classes'
import type { Instance, U } from './erased'
import type { Law } from './law'
import { type Form, form, type Trait, type World } from './programs/form'
import { sleepForms } from './programs/forms'
import { makeLaw } from './runner/make-law'
import { type Accepts, checkedSubject, type SampleEffects } from './subject'

const SAMPLE_WEIGHT = 3

const sampleForms = (samples: SampleEffects<U> = {}, trait?: Trait): Form[] =>
  Object.entries(samples).map(([name, sample]) =>
    form(`${name}($n, log)`, ({ n, log }) => sample(n, log), SAMPLE_WEIGHT, trait),
  )

/** Builds an instance again from its primitives. The same primitives reach the builder as the same object. */
function rebuilder({ primitives, builder }: Typeclass): (world: World) => Instance {
  const names = ['URI', 'isEffect', ...primitives] as const
  let given: Instance | undefined
  return ({ F, runtime }) => {
    if (!given || names.some((name) => given?.[name] !== F[name])) {
      given = Object.fromEntries(names.map((name) => [name, F[name]])) as unknown as Instance
    }
    return builder(given, runtime) as Instance
  }
}

function requireMembers(where: string, instance: unknown, names: ReadonlyArray<string>): void {
  const members = Object(instance) as Record<string, unknown>
  const missing = names.filter((name) => members[name] === undefined)
  if (missing.length === 0) return
  const what = typeof instance === 'object' && instance !== null ? 'the instance' : `${describe(instance)}, which`
  throw new TypeError(`${where}: ${what} lacks ${missing.join(', ')}. Make it with a builder, or use a weaker suite.`)
}

/** The laws of a class and its parents, for one subject. Throws a `TypeError` if that is not of the class. */
export function makeSuite(where: string, typeclass: Typeclass, accepts: Accepts, given: object): Law[] {
  const subject = checkedSubject(where, accepts, given)
  const runtime = makeVirtualRuntime()
  const host = 'make' in subject ? subject.make(runtime) : undefined
  if ('make' in subject) requireMembers(where, host, ['unsafeRunAsync'])
  const F = subject.F ?? (host as Instance)
  const rebuild = rebuilder(typeclass)
  requireMembers(where, F, ['URI', ...typeclass.primitives])
  requireMembers(where, F, Object.keys(rebuild({ F, runtime, log: () => undefined })))

  const classes = lineage(typeclass)
  const forms = new Set([
    ...classes.flatMap(({ forms }) => forms),
    ...(host && typeof F.sleep === 'function' ? sleepForms : []),
    ...sampleForms(subject.effects),
    ...sampleForms(subject.manyValued, 'many'),
  ])
  if (![...forms].some(({ arity }) => arity === 0)) {
    throw new TypeError(`${where}: a Functor cannot make an effect, so give some, as in { effects: { one: (n) => … } }`)
  }
  const bench = { subject, rebuild, forms: [...forms], cancellable: typeof host?.runOutcome === 'function' }
  return classes.flatMap(({ equations }) => equations.map((equation) => makeLaw(equation, bench)))
}

import { describe } from '@polyfx/kernel'
import { makeVirtualRuntime } from '@polyfx/testkit'
import { bracket, lineage, type Typeclass } from './classes'
import { coordinationInvariants, resourceInvariants } from './equations/std'
import type { Instance } from './erased'
import type { Law } from './law'
import type { World } from './programs/form'
import { sleepForms } from './programs/forms'
import { makeLaw } from './runner/make-law'
import { samplesOf } from './runner/samples'
import type { SuiteContext } from './runner/scope'
import { type Accepts, type AnySubject, checkedSubject } from './subject'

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
  const missing = names.filter((name) => !(name in Object(instance)))
  if (missing.length === 0) return
  throw new TypeError(
    `${where}: the instance lacks ${missing.join(', ')}. Make it with a builder or fromFpTs, or use a weaker suite.`,
  )
}

/** A sample that gives no effect would fail both sides of a law alike, and so go unnoticed. */
function requireEffects(where: string, F: Instance, { effects, manyValued }: AnySubject): void {
  for (const [name, sample] of Object.entries({ ...effects, ...manyValued })) {
    const fa: unknown = sample(1, () => undefined)
    if (F.isEffect(fa)) continue
    throw new TypeError(`${where}: the sample ${name} must give an effect of ${F.URI}, but gave ${describe(fa)}`)
  }
}

/** Checks a subject, and gathers what its laws need. Throws a `TypeError` if it is not of the class. */
function makeContext(
  where: string,
  typeclass: Typeclass,
  accepts: Accepts,
  given: object,
): SuiteContext & { F: Instance } {
  const subject = checkedSubject(where, accepts, given)
  const runtime = makeVirtualRuntime()
  const host = 'make' in subject ? subject.make(runtime) : undefined
  if ('make' in subject && typeof host?.unsafeRunAsync !== 'function') {
    throw new TypeError(`${where}: make must give an interpreter, but gave ${describe(host)}, with no unsafeRunAsync`)
  }
  const F = subject.F ?? (host as Instance)
  const rebuild = rebuilder(typeclass)
  requireMembers(where, F, ['URI', ...typeclass.primitives])
  requireMembers(where, F, Object.keys(rebuild({ F, runtime, log: () => undefined })))
  requireEffects(where, F, subject)

  const classes = lineage(typeclass)
  const sleeps = host !== undefined && typeof F.sleep === 'function'
  const forms = [...new Set([...classes.flatMap(({ forms }) => forms), ...(sleeps ? sleepForms : [])])]
  if (
    !forms.some(({ arity }) => arity === 0) &&
    Object.keys({ ...subject.effects, ...subject.manyValued }).length === 0
  ) {
    throw new TypeError(`${where}: a Functor cannot make an effect, so give some, as in { effects: { one: (n) => … } }`)
  }
  const samples = samplesOf(subject, classes.includes(bracket))
  return { F, subject, rebuild, forms, sleeps, samples, cancellable: typeof host?.runOutcome === 'function' }
}

/** The laws of a class and its parents, for one subject. Throws a `TypeError` if that is not of the class. */
export function makeSuite(where: string, typeclass: Typeclass, accepts: Accepts, given: object): Law[] {
  const suite = makeContext(where, typeclass, accepts, given)
  return (
    lineage(typeclass)
      .flatMap(({ claims }) => claims)
      // With nothing to cancel them these would pass, and the report would claim too much.
      .filter(({ mode }) => suite.cancellable || mode !== 'everywhere')
      .map((claim) => makeLaw(claim, suite))
  )
}

/** The laws of the structures of std that the subject's class can make. Throws a `TypeError` on a bad subject. */
export function makeStdSuite(where: string, given: object): Law[] {
  const suite = makeContext(where, bracket, 'timed', given)
  if (!suite.cancellable) {
    throw new TypeError(`${where}: make must give an interpreter whose runs can be cancelled, but it has no runOutcome`)
  }
  const claims = [...resourceInvariants, ...(typeof suite.F.fork === 'function' ? coordinationInvariants : [])]
  return claims.map((claim) => makeLaw(claim, suite))
}

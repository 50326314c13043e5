// What the rules ask of a type, apart from whether it is an effect. They go by its shape, not by names.
import * as ts from 'typescript'

/** The members of a union, or else the type alone. A type parameter stands for its constraint. */
export function membersOf(checker: ts.TypeChecker, type: ts.Type): ReadonlyArray<ts.Type> {
  const known = checker.getBaseConstraintOfType(type) ?? type
  return known.isUnion() ? known.types : [known]
}

/** The type of a property, if there is one. */
export function propertyOf(checker: ts.TypeChecker, type: ts.Type, name: string): ts.Type | undefined {
  const property = type.getProperty(name)
  return property && checker.getTypeOfSymbol(property)
}

/** Whether it can be a Promise. A mere `then` does not make one: a Fastify server has that, and is a good value. */
export const isPromise = (checker: ts.TypeChecker, type: ts.Type): boolean =>
  membersOf(checker, type).some(
    (member) => member.getProperty('then') && (member.getProperty('catch') || member.symbol?.name === 'PromiseLike'),
  )

/** Whether it can be what `$(…)` gives, which does nothing without a `yield*`. */
export const isBound = (checker: ts.TypeChecker, type: ts.Type): boolean =>
  membersOf(checker, type).some((member) => {
    const iterate = member.getProperties().find(({ name }) => name.startsWith('__@iterator'))
    const [iterator] = iterate ? returnsOf(checker, checker.getTypeOfSymbol(iterate)) : []
    return iterator && argumentsOf(checker, iterator)[0]?.getProperty('_step')
  })

/** What a function of this type can return. It is empty if this is no function. */
export const returnsOf = (checker: ts.TypeChecker, type: ts.Type): ts.Type[] =>
  membersOf(checker, type).flatMap((member) => member.getCallSignatures().map((call) => call.getReturnType()))

/** The type arguments of a generic interface, such as the `Y`, `R` and `N` of `Generator<Y, R, N>`. */
export const argumentsOf = (checker: ts.TypeChecker, type: ts.Type): ReadonlyArray<ts.Type> =>
  type.flags & ts.TypeFlags.Object && (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference
    ? checker.getTypeArguments(type as ts.TypeReference)
    : []

/** What `await` makes of the type. */
export const awaited = (checker: ts.TypeChecker, type: ts.Type): ts.Type => checker.getAwaitedType(type) ?? type

export const isNullish = (type: ts.Type): boolean => (type.flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined)) !== 0

/** Whether `strictNullChecks` is on. Without it, no type tells whether a value may be missing. */
export const knowsUndefined = (checker: ts.TypeChecker): boolean =>
  checker.getNullableType(checker.getStringType(), ts.TypeFlags.Undefined).isUnion()

// Which arguments of a call become the value of its effect. That is read from the signature: in
// `later: <A>(thunk: () => A) => Kind<F, A>` the thunk's result does, and in `defer` it does not. So one test covers
// `later`, `map`, `as`, `handleError`, `fx`, their pipeable forms, and a user's own functions of that shape.
import * as ts from 'typescript'
import { declaredSignature, parameterType } from './calls'
import { valueOf } from './effects'
import { argumentsOf, awaited, membersOf, returnsOf } from './types'

export interface Result {
  readonly argument: ts.Expression
  /** The type that the argument gives to the effect as its value. */
  readonly type: ts.Type
  /** The argument is the value, or a function that returns it, resolves to it, or is a block that ends with it. */
  readonly via: 'value' | 'return' | 'promise' | 'block'
}

/** The value of an effect, or of the effect that a curried function gives in the end. */
function finalValue(program: ts.Program, type: ts.Type, depth = 2): ts.Type | undefined {
  const [returned] = depth > 0 ? returnsOf(program.getTypeChecker(), type) : []
  return returned ? finalValue(program, returned, depth - 1) : valueOf(program, type)
}

/** The `R` of a `Generator<Y, R>`. */
const endOf = (checker: ts.TypeChecker, type: ts.Type): ts.Type | undefined =>
  type.symbol?.name === 'Generator' ? argumentsOf(checker, type)[1] : undefined

export function resultsOf(program: ts.Program, call: ts.CallExpression): Result[] {
  const checker = program.getTypeChecker()
  const signature = declaredSignature(checker, call)
  const value = signature?.typeParameters && finalValue(program, signature.getReturnType())
  if (!value) return []
  const values = (value.isUnion() ? value.types : [value]).filter((type) => type.isTypeParameter())
  const isValue = (type: ts.Type | undefined): boolean => values.some((value) => value === type)

  return call.arguments.flatMap((argument, index): Result[] => {
    const wanted = parameterType(checker, signature, index)
    if (!wanted) return []
    const given = checker.getTypeAtLocation(argument)
    if (isValue(wanted)) return [{ argument, type: given, via: 'value' }]
    const [declared] = returnsOf(checker, wanted)
    if (!declared) return []
    return returnsOf(checker, given).flatMap((type): Result[] => {
      if (isValue(declared)) return [{ argument, type, via: 'return' }]
      if (isValue(endOf(checker, declared))) return [{ argument, type: endOf(checker, type) ?? type, via: 'block' }]
      const resolves =
        /^Promise(Like)?$/.test(declared.symbol?.name ?? '') && isValue(argumentsOf(checker, declared)[0])
      return resolves ? [{ argument, type: awaited(checker, type), via: 'promise' }] : []
    })
  })
}

/**
 * Whether a type that somebody wrote says that the value of `call` is to pass `test`: a type argument, an annotation,
 * or the parameter of a function such as `flatten`. A type that was merely inferred says nothing of what was meant.
 */
export function isIntended(program: ts.Program, call: ts.CallExpression, test: (value: ts.Type) => boolean): boolean {
  const checker = program.getTypeChecker()
  const asksFor = (type: ts.Type | undefined): boolean =>
    type !== undefined &&
    membersOf(checker, type).some((member) => {
      const value = finalValue(program, member)
      return value !== undefined && test(value)
    })

  if (call.typeArguments) return true
  if (!asksFor(checker.getContextualType(call))) return false
  // Something expects it. Look outwards for where that expectation comes from.
  for (let node: ts.Node = call; !ts.isSourceFile(node); node = node.parent) {
    const { parent } = node
    if ('type' in parent && parent.type) return true
    if (ts.isVariableDeclaration(parent) || ts.isExpressionStatement(parent)) return false
    if (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.EqualsToken) return true
    if (!ts.isCallExpression(parent) || node === parent.expression) continue
    const signature = declaredSignature(checker, parent)
    if (!signature?.typeParameters || parent.typeArguments) return true
    const index = parent.arguments.findIndex((argument) => argument === node)
    return asksFor(parameterType(checker, signature, index)) || isIntended(program, parent, test)
  }
  return false
}

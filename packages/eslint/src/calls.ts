import * as ts from 'typescript'

/** The signature that a call uses, as it was declared: with its type parameters, not what was inferred for them. */
export function declaredSignature(checker: ts.TypeChecker, call: ts.CallExpression): ts.Signature | undefined {
  const declaration = checker.getResolvedSignature(call)?.declaration
  return declaration && !ts.isJSDocSignature(declaration) ? checker.getSignatureFromDeclaration(declaration) : undefined
}

export function parameterType(checker: ts.TypeChecker, signature: ts.Signature, index: number): ts.Type | undefined {
  const parameter = signature.parameters[index]
  return parameter && checker.getTypeOfSymbol(parameter)
}

/** Whether the function that is called is JavaScript's own, and not another of the same name. */
export function isBuiltIn(program: ts.Program, call: ts.CallExpression): boolean {
  const source = program.getTypeChecker().getResolvedSignature(call)?.declaration?.getSourceFile()
  return source !== undefined && program.isSourceFileDefaultLibrary(source)
}

/** The `later` of `F.later(…)` or `later(…)`. */
export const nameOf = ({ expression: callee }: ts.CallExpression): ts.Node =>
  ts.isPropertyAccessExpression(callee) ? callee.name : callee

/** The name of the `$`, if `node` stands directly in an `fx` block or the like. */
export function binderAt(checker: ts.TypeChecker, node: ts.Node): string | undefined {
  const block = ts.findAncestor(node.parent, ts.isFunctionLike)
  const isGenerator = block && 'asteriskToken' in block && block.asteriskToken
  const name = isGenerator ? block.parameters[0]?.name : undefined
  if (!name || !ts.isIdentifier(name)) return undefined
  return checker.getTypeAtLocation(name).getCallSignatures().length > 0 ? name.text : undefined
}

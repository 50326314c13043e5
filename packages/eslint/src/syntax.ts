// What the rules ask of the code itself, with no need of types.
import * as ts from 'typescript'

export const isAssignment = (node: ts.Node): node is ts.AssignmentExpression<ts.AssignmentOperatorToken> =>
  ts.isBinaryExpression(node) &&
  node.operatorToken.kind >= ts.SyntaxKind.FirstAssignment &&
  node.operatorToken.kind <= ts.SyntaxKind.LastAssignment

/** Every node within `root` that passes `test`. */
export function search<T extends ts.Node>(root: ts.Node, test: (node: ts.Node) => node is T): T[] {
  const found: T[] = []
  const visit = (node: ts.Node): void => {
    if (test(node)) found.push(node)
    node.forEachChild(visit)
  }
  root.forEachChild(visit)
  return found
}

/** The function that returns `node`, if one does. */
export function returnerOf(node: ts.Node): ts.SignatureDeclaration | undefined {
  const { parent } = node
  if (ts.isArrowFunction(parent)) return parent.body === node ? parent : undefined
  return ts.isReturnStatement(parent) ? ts.findAncestor(parent, ts.isFunctionLike) : undefined
}

/** The expressions that a function returns. */
export const resultsIn = (declaration: ts.Node): ts.Expression[] =>
  search(declaration, ts.isExpression).filter((node) => returnerOf(node) === declaration)

/** `node`, or if it is an array or an object written in place, the values in it, at any depth. */
export function partsOf(node: ts.Expression): ts.Expression[] {
  if (ts.isArrayLiteralExpression(node)) return node.elements.flatMap(partsOf)
  if (ts.isSpreadElement(node)) return partsOf(node.expression)
  if (!ts.isObjectLiteralExpression(node)) return [node]
  return node.properties.flatMap((property) => {
    if (ts.isShorthandPropertyAssignment(property)) return [property.name]
    return ts.isPropertyAssignment(property) ? partsOf(property.initializer) : []
  })
}

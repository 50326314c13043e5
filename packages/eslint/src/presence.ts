// `if (job)` is a fair question when `job` may be missing, and its type does not always say so: `jobs[0]` has no
// `undefined` in it without `noUncheckedIndexedAccess`. So this also looks at where the value comes from.
import * as ts from 'typescript'
import { isAlwaysEffect } from './effects'
import { isAssignment, resultsIn, search } from './syntax'
import { knowsUndefined } from './types'

/** Whether `node` gives an effect, and can never give `undefined` instead. In doubt, it is `false`. */
export function isSurelyEffect(program: ts.Program, node: ts.Expression): boolean {
  const checker = program.getTypeChecker()
  const visited = new Set<ts.Node>()

  function isSure(value: ts.Expression): boolean {
    if (visited.has(value)) return true
    visited.add(value)
    if (!isAlwaysEffect(program, checker.getTypeAtLocation(value))) return false
    if (ts.isParenthesizedExpression(value) || ts.isSatisfiesExpression(value)) return isSure(value.expression)
    if (ts.isConditionalExpression(value)) return isSure(value.whenTrue) && isSure(value.whenFalse)
    if (ts.isBinaryExpression(value)) return isSure(value.right)
    if (ts.isIdentifier(value) || ts.isPropertyAccessExpression(value)) return holds(checker.getSymbolAtLocation(value))
    if (!ts.isCallExpression(value)) return ts.isNewExpression(value)
    const callee = checker.getResolvedSignature(value)?.declaration
    return !callee || resultsIn(callee).every(isSure)
  }

  /** Whether a variable or a property holds an effect at all times. */
  function holds(named: ts.Symbol | undefined): boolean {
    const symbol = named && named.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(named) : named
    const declaration = symbol?.valueDeclaration ?? symbol?.declarations?.[0]
    if (!symbol || !declaration || !isAlwaysEffect(program, checker.getTypeOfSymbol(symbol))) return false
    const assigns = ({ left }: ts.BinaryExpression): boolean =>
      checker.getSymbolAtLocation(left)?.valueDeclaration === declaration
    const file = declaration.getSourceFile()
    const assignments = file.isDeclarationFile ? [] : search(file, isAssignment).filter(assigns)
    return startsFull(declaration) && assignments.every(({ right }) => isSure(right))
  }

  function startsFull(declaration: ts.Declaration): boolean {
    if (ts.isPropertySignature(declaration) || isAmbient(declaration))
      return !ts.isIndexSignatureDeclaration(declaration)
    // A callback's parameter takes its type from the caller, which may be a list with gaps.
    if (ts.isParameter(declaration)) return declaration.type !== undefined
    if (ts.isGetAccessor(declaration)) return resultsIn(declaration).every(isSure)
    if (ts.isShorthandPropertyAssignment(declaration))
      return holds(checker.getShorthandAssignmentValueSymbol(declaration))
    if (ts.isBindingElement(declaration) && ts.isObjectBindingPattern(declaration.parent)) {
      const name = (declaration.propertyName ?? declaration.name).getText()
      return holds(checker.getTypeAtLocation(declaration.parent).getProperty(name))
    }
    if (ts.isPropertyDeclaration(declaration)) {
      return declaration.initializer ? isSure(declaration.initializer) : !declaration.exclamationToken
    }
    const hasValue = ts.isVariableDeclaration(declaration) || ts.isPropertyAssignment(declaration)
    return hasValue && declaration.initializer !== undefined && isSure(declaration.initializer)
  }

  return knowsUndefined(checker) && isSure(node)
}

const isAmbient = (declaration: ts.Declaration): boolean =>
  declaration.getSourceFile().isDeclarationFile ||
  (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient) !== 0

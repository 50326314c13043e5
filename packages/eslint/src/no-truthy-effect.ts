import * as ts from 'typescript'
import { isBuiltIn, nameOf } from './calls'
import { isAlwaysEffect, valueOf } from './effects'
import { isSurelyEffect } from './presence'
import { type Problem, type Rule, rule } from './rule'
import { resultsIn, returnerOf } from './syntax'
import { isNullish, knowsUndefined, membersOf, returnsOf } from './types'
import { unrun } from './unrun'

const messages = {
  tested: 'This tests the effect, not its result, and an effect is always truthy. {{advice}}',
  compared: 'This compares the effect, not its result. {{advice}}',
  predicate:
    '`{{name}}` does not run the effect that this function returns, and takes it for true. ' +
    'Get the answers first, with `traverse` or a loop in a block.',
}

export const noTruthyEffect: Rule = /* @__PURE__ */ rule({
  description: 'Disallow an effect as a condition, where its result was meant',
  messages,
  selector: 'Identifier, MemberExpression, CallExpression, NewExpression',
  check(node, program): Problem<keyof typeof messages> | undefined {
    if (!ts.isExpression(node)) return undefined
    const checker = program.getTypeChecker()
    const named = predicateCall(program, node)
    if (named) return givesEffect(program, node) ? asPredicate(node, named) : undefined

    const tester = testerOf(program, node)
    if (!tester && !isCompared(checker, node)) return undefined
    if (!isSurelyEffect(program, node) || checksArgument(program, node)) return undefined
    if (!tester) return unrun(program, node, 'compared')
    const call = predicateCall(program, tester)
    return call ? asPredicate(node, call) : unrun(program, node, 'tested')
  },
})

const asPredicate = (node: ts.Node, call: ts.CallExpression): Problem<'predicate'> => ({
  node,
  messageId: 'predicate',
  data: { name: nameOf(call).getText() },
})

/** The statement, operator, call or predicate that takes the value of `node` for true or false, if one does. */
function testerOf(program: ts.Program, node: ts.Node): ts.Node | undefined {
  const { parent } = node
  const itself = (isTest: boolean): ts.Node | undefined => (isTest ? parent : undefined)
  if (ts.isParenthesizedExpression(parent)) return testerOf(program, parent)
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isDoStatement(parent)) return parent
  if (ts.isForStatement(parent)) return itself(parent.condition === node)
  if (ts.isConditionalExpression(parent)) return itself(parent.condition === node) ?? passedOn(program, parent)
  if (ts.isPrefixUnaryExpression(parent)) return itself(parent.operator === ts.SyntaxKind.ExclamationToken)
  if (ts.isCallExpression(parent)) return itself(parent.arguments[0] === node && takesCondition(program, parent))
  if (ts.isBinaryExpression(parent)) {
    const operator = parent.operatorToken.getText()
    if (parent.left === node) return itself(operator === '&&' || operator === '||')
    return /^(&&|\|\||\?\?|,)$/.test(operator) ? passedOn(program, parent) : undefined
  }
  const returner = returnerOf(node)
  return returner && predicateCall(program, returner) ? returner : undefined
}

/**
 * The tester of an operand that becomes the value of `whole`. An `||` alone is none: `(ok && job) || other` chooses
 * between two jobs.
 */
function passedOn(program: ts.Program, whole: ts.Node): ts.Node | undefined {
  const tester = testerOf(program, whole)
  const chooses = tester && ts.isBinaryExpression(tester) && tester.operatorToken.kind === ts.SyntaxKind.BarBarToken
  return chooses ? passedOn(program, tester) : tester
}

const takesCondition = (program: ts.Program, call: ts.CallExpression): boolean =>
  call.expression.getText() === 'Boolean' ? isBuiltIn(program, call) : isAssertion(call)

const isAssertion = (node: ts.Node): boolean =>
  ts.isCallExpression(node) && /^(assert(\.ok)?|console\.assert|invariant)$/.test(node.expression.getText())

/** The call of `filter` or its kin, if `node` is the predicate. Outside the built-ins, the compiler wants a boolean. */
function predicateCall(program: ts.Program, node: ts.Node): ts.CallExpression | undefined {
  const call = node.parent
  if (!ts.isCallExpression(call) || call.arguments[0] !== node) return undefined
  return /^(filter|some|every|find(Last)?(Index)?)$/.test(nameOf(call).getText()) && isBuiltIn(program, call)
    ? call
    : undefined
}

/** Whether `node` is a function that surely returns an effect. */
function givesEffect(program: ts.Program, node: ts.Expression): boolean {
  const checker = program.getTypeChecker()
  const type = checker.getTypeAtLocation(node)
  const results = returnsOf(checker, type)
  const returned = type.getCallSignatures().flatMap(({ declaration }) => (declaration ? resultsIn(declaration) : []))
  return (
    knowsUndefined(checker) &&
    results.length > 0 &&
    results.every((result) => isAlwaysEffect(program, result)) &&
    returned.every((result) => isSurelyEffect(program, result))
  )
}

/** The comparisons that compile: with `null` or `undefined`, and of the order of two effects. */
function isCompared(checker: ts.TypeChecker, node: ts.Node): boolean {
  const { parent } = node
  const isNothing = (other: ts.Node): boolean => isNullish(checker.getTypeAtLocation(other))
  if (ts.isParenthesizedExpression(parent)) return isCompared(checker, parent)
  if (ts.isSwitchStatement(parent)) {
    return parent.caseBlock.clauses.some((clause) => ts.isCaseClause(clause) && isNothing(clause.expression))
  }
  if (!ts.isBinaryExpression(parent)) return false
  const operator = parent.operatorToken.getText()
  return /^[<>]=?$/.test(operator) || (/^[=!]==?$/.test(operator) && [parent.left, parent.right].some(isNothing))
}

/**
 * `if (!job) throw …` and `assert(job)` guard a parameter against callers who have no types. Only where the effect
 * gives a boolean, or may give nothing, is it plain that its result was meant.
 */
function checksArgument(program: ts.Program, node: ts.Expression): boolean {
  const checker = program.getTypeChecker()
  const guard = ts.findAncestor(node.parent, (it) => !ts.isExpression(it) || isAssertion(it))
  if (!guard || ts.isCallExpression(node) || !(isAssertion(guard) || throwsIf(guard))) return false
  const results = membersOf(checker, checker.getTypeAtLocation(node)).flatMap((type) => valueOf(program, type) ?? [])
  return !results
    .flatMap((result) => membersOf(checker, result))
    .some((result) => result.flags & ts.TypeFlags.BooleanLike || isNullish(result))
}

function throwsIf(node: ts.Node): boolean {
  if (!ts.isIfStatement(node)) return false
  const branch = node.thenStatement
  return (ts.isBlock(branch) ? branch.statements : [branch]).some(ts.isThrowStatement)
}

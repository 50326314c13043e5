import * as ts from 'typescript'
import { isBuiltIn, nameOf } from './calls'
import { valueOf } from './effects'
import { type Rule, rule } from './rule'
import { partsOf } from './syntax'
import { isNullish, membersOf } from './types'
import { unrun } from './unrun'

export const noStringifiedEffect: Rule = /* @__PURE__ */ rule({
  description: 'Disallow making text of an effect, where its result was meant',
  messages: {
    text: 'This makes text of the effect, not of its result. {{advice}}',
    json: '`JSON.stringify` writes the effect, not its result. {{advice}}',
  },
  // A tag gets the values themselves, and may know what to do with an effect.
  selector:
    ':not(TaggedTemplateExpression) > TemplateLiteral, BinaryExpression[operator="+"], ' +
    'AssignmentExpression[operator="+="], CallExpression',
  check(node, program) {
    const checker = program.getTypeChecker()
    const isJson = ts.isCallExpression(node) && node.expression.getText() === 'JSON.stringify'
    const parts = isJson ? jsonParts(checker, node) : textParts(program, node)
    return parts
      .filter((part) => isOpaque(program, checker.getTypeAtLocation(part), isJson ? hasJson : hasText))
      .filter((part) => !quotesBadInput(checker, part))
      .map((part) => unrun(program, part, isJson ? 'json' : 'text'))
  },
})

/** The values that `node` turns into text. */
function textParts(program: ts.Program, node: ts.Node): ReadonlyArray<ts.Expression> {
  if (ts.isTemplateExpression(node)) return node.templateSpans.map(({ expression }) => expression)
  if (ts.isBinaryExpression(node)) return [node.left, node.right]
  if (!ts.isCallExpression(node)) return []
  const callee = node.expression
  if (ts.isIdentifier(callee)) return callee.text === 'String' && isBuiltIn(program, node) ? node.arguments : []
  const converts = ts.isPropertyAccessExpression(callee) && /^(toString|join)$/.test(nameOf(node).getText())
  return converts && isBuiltIn(program, node) ? partsOf(callee.expression) : []
}

/** A replacer may know what to do with an effect. */
function jsonParts(checker: ts.TypeChecker, call: ts.CallExpression): ts.Expression[] {
  const [value, replacer] = call.arguments
  return value && (!replacer || isNullish(checker.getTypeAtLocation(replacer))) ? partsOf(value) : []
}

/**
 * Whether `part` is in a `TypeError`, or is a parameter in any error. Such a message tells a caller who has no types
 * what it gave in place of an effect.
 */
function quotesBadInput(checker: ts.TypeChecker, part: ts.Expression): boolean {
  const made = ts.findAncestor(part, (node) => (ts.isFunctionLike(node) ? 'quit' : ts.isNewExpression(node)))
  const name = made && ts.isNewExpression(made) ? made.expression.getText() : ''
  const declaration = checker.getSymbolAtLocation(part)?.valueDeclaration
  return name === 'TypeError' || (name.endsWith('Error') && declaration !== undefined && ts.isParameter(declaration))
}

const hasText = (effect: ts.Type): boolean => effect.getProperties().some(({ name }) => name === 'toString')

/** An interpreter's effects may be plain data, such as a tree of commands, which is fair to write out. */
const hasJson = (effect: ts.Type): boolean =>
  effect.getProperties().some(({ name, flags }) => name === 'toJSON' || isData(name, flags))

const isData = (name: string, flags: ts.SymbolFlags): boolean =>
  !/^(_URI$|_A$|__@)/.test(name) && !(flags & ts.SymbolFlags.Method)

/** Whether a value of this type, if there is one, is an effect with nothing to show, or a list of those. */
function isOpaque(program: ts.Program, type: ts.Type, shows: (effect: ts.Type) => boolean, depth = 1): boolean {
  const checker = program.getTypeChecker()
  const members = membersOf(checker, type).filter((member) => !isNullish(member))
  return (
    members.length > 0 &&
    members.every((member) => {
      const item = depth > 0 && checker.isArrayLikeType(member) && member.getNumberIndexType()
      return item ? isOpaque(program, item, shows, depth - 1) : valueOf(program, member) && !shows(member)
    })
  )
}

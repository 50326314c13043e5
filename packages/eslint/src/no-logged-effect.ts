import * as ts from 'typescript'
import { declaredSignature, parameterType } from './calls'
import { isEffect, isEffectList } from './effects'
import { type Rule, rule } from './rule'
import { partsOf } from './syntax'
import { unrun } from './unrun'

export const noLoggedEffect: Rule = /* @__PURE__ */ rule({
  description: 'Disallow logging an effect, where its result was meant',
  messages: { logged: 'This logs the effect, not its result. {{advice}}' },
  selector: 'CallExpression[arguments.length>0]',
  check(call, program) {
    const checker = program.getTypeChecker()
    if (!ts.isCallExpression(call) || !isLog(checker, call)) return undefined
    const hasEffects = (type: ts.Type | undefined): boolean =>
      type !== undefined && (isEffect(program, type) || isEffectList(program, type))
    const signature = declaredSignature(checker, call)
    // A method such as `logger.trace(name, effect)` asks for an effect, and runs it.
    if (signature?.parameters.some((_, index) => hasEffects(parameterType(checker, signature, index)))) return undefined
    return call.arguments
      .flatMap(partsOf)
      .filter((part) => hasEffects(checker.getTypeAtLocation(part)))
      .map((part) => unrun(program, part, 'logged'))
  },
})

const LEVEL = /^(log|info|warn|error|debug|trace|fatal|verbose|dir|table)$/
const LOGGER = /(^|\.|#|_)(console|log)$|logger$/i

/** Loggers share no type, so this goes by names: a level, called on something that is named or typed as a logger. */
function isLog(checker: ts.TypeChecker, { expression: callee }: ts.CallExpression): boolean {
  if (!ts.isPropertyAccessExpression(callee) || !LEVEL.test(callee.name.text)) return false
  const type = checker.getTypeAtLocation(callee.expression).getNonNullableType()
  return [callee.expression.getText(), type.aliasSymbol?.name, type.getSymbol()?.name].some(
    (name) => name !== undefined && LOGGER.test(name),
  )
}

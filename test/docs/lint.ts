import { dirname } from 'node:path'
import { Linter } from 'eslint'
import { recommended } from 'polyfx/eslint'
import type ts from 'typescript'
import { parser } from 'typescript-eslint'
import { at, type Block } from './pages'

/** A block must pass polyfx's own lint rules, but for a line that names the rule that it breaks: `// ✗ rule`. */
export function lint(program: ts.Program, { text, fileName }: ts.SourceFile, block: Block): string[] {
  const typed = { languageOptions: { parser, parserOptions: { programs: [program] } } }
  const found = new Linter({ cwd: dirname(fileName) }).verify(text, [typed, recommended], fileName)
  return text.split('\n').flatMap((code, index) => {
    const place = at({ ...block, line: index + 1 })
    const marked = /\/\/ ✗ (\S+)/.exec(code)?.[1]
    const here = found.filter(({ line }) => Math.max(line, 1) === index + 1)
    const unmarked = here.filter(({ ruleId }) => ruleId !== `polyfx/${marked}`)
    if (marked && here.length === 0) return [`${place}: is marked as breaking ${marked}, but does not`]
    return unmarked.map(({ message, ruleId }) => `${place}: ${message} (${ruleId})`)
  })
}

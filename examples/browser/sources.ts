import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { namesIn } from '../command/values'
import { menu } from './menu'
import type { Sources } from './page/config'

const parse = (file: string) =>
  ts.createSourceFile(file, readFileSync(join(__dirname, file), 'utf8'), ts.ScriptTarget.Latest, true)

const descendants = (node: ts.Node): ts.Node[] => node.getChildren().flatMap((child) => [child, ...descendants(child)])

/** The statements of a file, and of the functions that it declares. */
const statementsOf = ({ statements }: ts.SourceFile) =>
  statements.flatMap((statement) => (ts.isFunctionDeclaration(statement) && statement.body?.statements) || statement)

/** The text of a node with its comments, moved to the left margin. */
function textOf(node: ts.Node): string {
  const text = node.getFullText().replace(/^\s*\n/, '')
  return text.replace(new RegExp(`^ {${text.search(/\S/)}}`, 'gm'), '')
}

/** Cuts each case out of the files that the page runs, with the steps and policies that it uses. */
export function readSources(): Sources {
  const parts = new Map<string, ts.Node>()
  for (const statement of ['steps.ts', 'policies.ts'].map(parse).flatMap(statementsOf)) {
    if (ts.isVariableStatement(statement))
      parts.set(statement.declarationList.declarations[0]!.name.getText(), statement)
  }
  const reader = parts.get('R')
  parts.delete('R')
  const cases = statementsOf(parse('cases.ts')).find(ts.isReturnStatement)?.expression

  const sourceOf = (name: string) => {
    const found =
      cases && ts.isObjectLiteralExpression(cases) && cases.properties.find((it) => it.name?.getText() === name)
    if (!found || !reader) throw new Error(`cases.ts has no case "${name}", or steps.ts has no R`)
    // A Set visits what is added meanwhile, so this also finds what the steps use in turn.
    const used = new Set<ts.Node>([found])
    for (const node of used) {
      for (const word of descendants(node).filter(ts.isIdentifier)) {
        const part =
          ts.isPropertyAssignment(word.parent) && word.parent.name === word ? undefined : parts.get(word.text)
        if (part) used.add(part)
      }
    }
    return { reader: textOf(reader), code: textOf(found), uses: [...used].slice(1).map(textOf).join('\n\n') }
  }
  return Object.fromEntries(namesIn(menu).map((name) => [name, sourceOf(name)]))
}

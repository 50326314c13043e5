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

/** The constants of some files, by name. */
const constantsOf = (...files: string[]) =>
  new Map(
    files
      .map(parse)
      .flatMap(statementsOf)
      .filter(ts.isVariableStatement)
      .map((statement) => [statement.declarationList.declarations[0]!.name.getText(), statement]),
  )

/** Cuts each case out of the files that the page runs, with the steps and policies that it uses. */
export function readSources(): Sources {
  const [cases, parts] = [constantsOf('cases.ts'), constantsOf('steps.ts', 'policies.ts')]

  const sourceOf = (name: string) => {
    const found = cases.get(name)
    if (!found) throw new Error(`cases.ts has no case "${name}"`)
    // A Set visits what is added meanwhile, so this also finds what the steps use in turn.
    const used = new Set([found])
    for (const node of used) {
      for (const word of descendants(node).filter(ts.isIdentifier)) {
        const part = parts.get(word.text)
        if (part) used.add(part)
      }
    }
    return { code: textOf(found), uses: [...used].slice(1).map(textOf).join('\n\n') }
  }
  return Object.fromEntries(namesIn(menu).map((name) => [name, sourceOf(name)]))
}

import ts from 'typescript'
import { declarationsOf } from './declarations'

/** What one entry shows its users. */
export interface Surface {
  /** Its exports, then the types that they mention and no entry exports. */
  readonly text: string
  readonly undocumented: string[]
  readonly withAny: string[]
}

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed })

const isHidden = (node: ts.Node) =>
  ts.isClassElement(node) &&
  ((ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private) !== 0 ||
    (node.name !== undefined && ts.isPrivateIdentifier(node.name)))

const isAugmentation = (node: ts.Node) => ts.isModuleDeclaration(node) && ts.isStringLiteral(node.name)

const statementOf = (node: ts.Node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node)

const partsOf = (node: ts.Node): ts.Node[] =>
  isHidden(node) ? [] : [node, ...childrenOf(node).flatMap((child) => partsOf(child))]

function childrenOf(node: ts.Node): ts.Node[] {
  const children: ts.Node[] = []
  node.forEachChild((child) => void children.push(child))
  return children
}

/** Leaves out what users cannot see: private members, and the file that a type lives in. */
function print(node: ts.Node): string {
  const visible = (part: ts.Node): ts.Node | undefined =>
    isHidden(part) ? undefined : ts.visitEachChild(part, visible, undefined)
  return printer
    .printNode(ts.EmitHint.Unspecified, visible(node)!, node.getSourceFile())
    .replace(/^(export )?(declare )?/, '')
    .replace(/import\("(\.|@polyfx)[^"]*"\)\./g, '')
}

const byName = (a: ts.Symbol, b: ts.Symbol) => a.name.localeCompare(b.name, 'en')

/** The surface of each of the source files `entries`. */
export function surfacesOf(root: string, entries: string[]): Surface[] {
  const { program, isOurs } = declarationsOf(root, entries)
  const checker = program.getTypeChecker()

  const original = (symbol: ts.Symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
  const statements = (symbol: ts.Symbol) =>
    (original(symbol).declarations ?? [])
      .map(statementOf)
      .filter((node) => isOurs(node) && !ts.isSourceFile(node) && ts.isSourceFile(node.parent))
  const parts = (symbol: ts.Symbol) => statements(symbol).flatMap(partsOf)
  const signature = (symbol: ts.Symbol) => statements(symbol).map(print).join('\n')

  const modules = entries.map((entry) => checker.getSymbolAtLocation(program.getSourceFile(entry)!)!)
  const exported = new Set(modules.flatMap((module) => checker.getExportsOfModule(module)).map(original))

  function reachableFrom(exports: ts.Symbol[]): ts.Symbol[] {
    const found = new Set(exports.map(original))
    for (const symbol of found) {
      for (const name of parts(symbol).filter(ts.isIdentifier)) {
        const mentioned = checker.getSymbolAtLocation(name)
        if (mentioned && statements(mentioned).length > 0 && !exported.has(original(mentioned))) {
          found.add(original(mentioned))
        }
      }
    }
    return [...found].filter((symbol) => !exported.has(symbol))
  }

  return modules.map((module) => {
    const exports = [...checker.getExportsOfModule(module)].sort(byName)
    const reachable = reachableFrom(exports).sort(byName)
    const files = new Set(exports.flatMap(statements).map((node) => node.getSourceFile()))
    const augmentations = [...files].flatMap((file) => file.statements.filter(isAugmentation))
    // The properties of a module are the exports that exist at run time.
    const values = checker.getTypeOfSymbol(module)
    const heading = ({ name }: ts.Symbol) =>
      `// export ${checker.getPropertyOfType(values, name) ? '' : 'type '}${name}`
    return {
      text: [
        ...exports.map((symbol) => `${heading(symbol)}\n${signature(symbol)}`),
        ...reachable.map((symbol) => `// not exported\n${signature(symbol)}`),
        ...augmentations.map((node) => `// augments\n${print(node)}`),
      ].join('\n\n'),
      undocumented: exports
        .filter((symbol) => original(symbol).getDocumentationComment(checker).length === 0)
        .map(({ name }) => name),
      withAny: [...exports, ...reachable]
        .filter((symbol) => parts(symbol).some(({ kind }) => kind === ts.SyntaxKind.AnyKeyword))
        .map(({ name }) => name),
    }
  })
}

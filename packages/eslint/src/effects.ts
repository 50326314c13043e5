// Which types are effects. Each has the fields `_URI` and `_A`, but so has a newtype, or the Option of fp-ts 1. So a
// type must also be a `Kind`, or belong to an interpreter that the program has. No interpreter is known by its name,
// so this holds for any `F`: a type parameter, `readerT`, a Resource, or an interpreter from elsewhere.
import * as ts from 'typescript'
import { membersOf, propertyOf } from './types'

/** The `A` of an effect. For any other type it is `undefined`. */
export function valueOf(program: ts.Program, type: ts.Type): ts.Type | undefined {
  const field = type.getProperty('_URI')
  const value = field && propertyOf(program.getTypeChecker(), type, '_A')
  return value && marksEffect(program, field) ? value : undefined
}

/** Whether a value of this type can be an effect. */
export const isEffect = (program: ts.Program, type: ts.Type): boolean =>
  membersOf(program.getTypeChecker(), type).some((member) => valueOf(program, member) !== undefined)

/** Whether it can be nothing else. */
export const isAlwaysEffect = (program: ts.Program, type: ts.Type): boolean =>
  membersOf(program.getTypeChecker(), type).every((member) => valueOf(program, member) !== undefined)

/** Whether it can be an array or a tuple with effects in it. */
export function isEffectList(program: ts.Program, type: ts.Type): boolean {
  const checker = program.getTypeChecker()
  return membersOf(checker, type).some((member) => {
    const item = checker.isArrayLikeType(member) && member.getNumberIndexType()
    return item && isEffect(program, item)
  })
}

/** Whether `field` is the `_URI` of an effect. */
function marksEffect(program: ts.Program, field: ts.Symbol): boolean {
  const checker = program.getTypeChecker()
  const uri = checker.getTypeOfSymbol(field)
  const declarations = field.declarations ?? []
  // `Kind` is fp-ts's `HKT`, of whichever copy. With a URI such as 'Option', that may also be plain fp-ts code.
  const hkt = declarations.find(({ parent }) => ts.isInterfaceDeclaration(parent) && parent.name.text === 'HKT')
  if (hkt && !isRegistered(checker, hkt.getSourceFile(), uri)) return true
  const { uris, fields } = interpretersOf(program)
  return declarations.some((declaration) => fields.has(declaration)) || [...uris].some((known) => fits(uri, known))
}

/** Whether `uri` is in one of fp-ts's `URItoKind` registries, which `file` declares. */
function isRegistered(checker: ts.TypeChecker, file: ts.SourceFile, uri: ts.Type): boolean {
  const module = checker.getSymbolAtLocation(file)
  if (!module || !uri.isStringLiteral()) return false
  return checker
    .getExportsOfModule(module)
    .some((it) => it.name.startsWith('URItoKind') && checker.getDeclaredTypeOfSymbol(it).getProperty(uri.value))
}

/** Whether `uri` is `known`, or is made from it: the URI of a transformer has parameters. */
function fits(uri: ts.Type, known: ts.Type): boolean {
  const prefix = prefixOf(known)
  if (prefix) return (uri.isStringLiteral() ? uri.value : prefixOf(uri)).startsWith(prefix)
  const name = known.aliasSymbol ?? known.getSymbol()
  return uri === known || (name !== undefined && name === (uri.aliasSymbol ?? uri.getSymbol()))
}

/** The text before the first placeholder of a template literal type. */
const prefixOf = (type: ts.Type): string =>
  type.flags & ts.TypeFlags.TemplateLiteral ? ((type as ts.TemplateLiteralType).texts[0] ?? '') : ''

/** What a program tells of its interpreters. */
interface Interpreters {
  /** Each `F` that it has an instance of, or writes in a `Kind<F, A>`. */
  readonly uris: Set<ts.Type>
  /** The `_URI` of each class that implements `Kind`. */
  readonly fields: Set<ts.Declaration>
}

/** `Kind`, the typeclasses and their builders. Only nodes with these names are worth asking for their types. */
const NAMES =
  /^(Kind|fromFpTs|(make)?(Functor|Applicative|Monad(Error|Defer)?|Bracket|Async|Concurrent(Effect)?|Effect))$/

const searched = /* @__PURE__ */ new WeakMap<ts.Program, Interpreters>()

function interpretersOf(program: ts.Program): Interpreters {
  const found = searched.get(program) ?? search(program)
  searched.set(program, found)
  return found
}

function search(program: ts.Program): Interpreters {
  const checker = program.getTypeChecker()
  const found: Interpreters = { uris: new Set(), fields: new Set() }
  const visit = (node: ts.Node): void => {
    node.forEachChild(visit)
    if (!NAMES.test(nameAt(node))) return
    const type = checker.getTypeAtLocation(node)
    const isKind = type.getSymbol()?.name === 'HKT'
    if (!isKind && !type.getProperty('isEffect')) return
    const uri = propertyOf(checker, type, isKind ? '_URI' : 'URI')
    if (uri && !(uri.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown))) found.uris.add(uri)
    if (!isKind || !ts.isHeritageClause(node.parent)) return
    for (const field of checker.getTypeAtLocation(node.parent.parent).getProperty('_URI')?.declarations ?? []) {
      // An interface inherits the field of `HKT`, which is not its own.
      if (field.getSourceFile() !== type.symbol.declarations?.[0]?.getSourceFile()) found.fields.add(field)
    }
  }
  for (const file of program.getSourceFiles()) if (!file.isDeclarationFile || file.text.includes('polyfx')) visit(file)
  return found
}

/** The last name of a type reference, or of the function that a call calls. It is empty for any other node. */
function nameAt(node: ts.Node): string {
  if (ts.isCallExpression(node) || ts.isExpressionWithTypeArguments(node)) return lastName(node.expression)
  if (ts.isTypeReferenceNode(node)) return lastName(node.typeName)
  return ts.isImportTypeNode(node) && node.qualifier ? lastName(node.qualifier) : ''
}

function lastName(node: ts.Node): string {
  const name = ts.isQualifiedName(node) ? node.right : ts.isPropertyAccessExpression(node) ? node.name : node
  return ts.isIdentifier(name) ? name.text : ''
}

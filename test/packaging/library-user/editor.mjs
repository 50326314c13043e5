// What the library's user sees of it: in their own declarations, and under the pointer. Its argument is TypeScript's folder.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'

const ts = createRequire(import.meta.url)(process.argv[2])
const types = [
  /Promise<string>/,
  /Observable<string>/,
  /TaskEither<.*NotFound.*, string>/s,
  /Effect<string, NotFound, never>/,
]

const unqualified = (text) => text.replace(/(import\("[^"]+"\)|forEffect)\./g, '')

const declarations = readFileSync('dist/declared.d.ts', 'utf8')
assert.doesNotMatch(declarations, /polyfx/)
for (const type of types) assert.match(unqualified(declarations), type)

const { options } = ts.parseJsonConfigFileContent(
  JSON.parse(readFileSync('tsconfig.json', 'utf8')),
  ts.sys,
  process.cwd(),
)
const file = ts.sys.resolvePath('declared.ts')
const editor = ts.createLanguageService({
  ...ts.sys,
  useCaseSensitiveFileNames: () => true,
  getCompilationSettings: () => options,
  getDefaultLibFileName: ts.getDefaultLibFilePath,
  getScriptFileNames: () => [file],
  getScriptVersion: () => '1',
  getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(ts.sys.readFile(name) ?? ''),
})
const hovers = [...ts.sys.readFile(file).matchAll(/view\(/g)].map(({ index }) =>
  editor.getQuickInfoAtPosition(file, index),
)
types.forEach((type, index) => {
  assert.match(unqualified(ts.displayPartsToString(hovers[index].displayParts)), type)
  assert.equal(ts.displayPartsToString(hovers[index].documentation), 'Says what the view from a seat is like.')
})

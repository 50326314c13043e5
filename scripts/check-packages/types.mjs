import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { published, root } from '../workspaces.mjs'
import { node } from './shell.mjs'

/** The compilers, by the name under which each is installed. */
export const compilers = { 'typescript-5': '5.9.3', 'typescript-6': '6.0.3', 'typescript-7': '7.1.2' }

const nodenext = { module: 'nodenext', extensions: ['mts', 'cts'] }
const bundler = { module: 'preserve', extensions: ['ts'] }
const dom = { lib: ['es2022', 'dom'], types: [] }
const nodeTypes = { lib: ['es2022'], types: ['node'] }

/** The settings of users' projects. Each has the DOM's types or Node's, since `AbortSignal` comes from there. */
export const setups = {
  'nodenext, @types/node': { ...nodenext, ...nodeTypes },
  'nodenext, DOM': { ...nodenext, ...dom },
  'bundler, DOM': { ...bundler, ...dom },
  'bundler, DOM and @types/node': { ...bundler, ...dom, types: ['node'] },
}

/** The older compilers are ten times as slow, so they take the setups in turn. Each meets both kinds of module. */
export const compilersFor = (setup) => [
  Object.keys(setups).indexOf(setup) % 2 === 0 ? 'typescript-5' : 'typescript-6',
  'typescript-7',
]

function typeTestsIn(folder) {
  const tests = join(root, folder, 'test')
  const files = existsSync(tests) ? readdirSync(tests, { recursive: true }) : []
  return files.filter((file) => file.endsWith('.types.ts')).map((file) => join(tests, file))
}

/** The repository's type tests that suit a setup. Those of the workspaces use Node's globals. */
export const typeTests = (setup) =>
  (setups[setup].types.includes('node') ? published.map(({ folder }) => folder) : ['.']).flatMap(typeTestsIn)

/** In .mts and .cts files `<F>(` must be `<F,>(`, and an ES module must name the files of fp-ts in full. */
function adapt(source, extension) {
  const arrows = extension === 'ts' ? source : source.replace(/(?<=[\s(])<(\w+)>\(/g, '<$1,>(')
  return extension === 'mts' ? arrows.replace(/'fp-ts\/(\w+)'/g, "'fp-ts/lib/$1.js'") : arrows
}

/** Writes a TypeScript project inside `project`, which imports `entries` and holds `tests`. Gives its folder. */
export function writeTypesProject(project, setup, entries, tests) {
  const { extensions, ...options } = setups[setup]
  const folder = join(project, `types-${setup.replace(/\W+/g, '-')}`)
  mkdirSync(folder)
  // Effect's own declarations need the DOM's.
  const fits = (name) => options.lib.includes('dom') || !name.includes('effect-ts')
  const sources = [
    [
      'entries',
      entries
        .filter(fits)
        .map((entry, index) => `export * as entry${index} from '${entry}'`)
        .join('\n'),
    ],
    ...tests.filter(fits).map((file) => [basename(file, '.ts'), readFileSync(file, 'utf8')]),
  ]
  for (const extension of extensions) {
    for (const [name, source] of sources) writeFileSync(join(folder, `${name}.${extension}`), adapt(source, extension))
  }
  // Effect's own declarations name this type of the DOM, which a project for Node lacks.
  writeFileSync(join(folder, 'for-effect.d.ts'), 'interface Storage {}\n')
  const strict = { strict: true, noUncheckedIndexedAccess: true, skipLibCheck: false, skipDefaultLibCheck: true }
  const compilerOptions = { ...options, ...strict, target: 'es2022', noEmit: true }
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }))
  return folder
}

/** Compiles the project in `folder`, with a compiler that is installed in `tools`. */
export const compile = (tools, compiler, folder) => node(folder, join(tools, 'node_modules', compiler, 'bin/tsc'))

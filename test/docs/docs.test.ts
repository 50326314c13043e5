import { execFileSync, spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { compileBlocks, runInTsx } from './blocks'
import { findSources, readExamples } from './comments'
import { at, brokenLinks, findPages, readPage, unknownLanguages } from './pages'

const root = join(__dirname, '../..')
const scratch = mkdtempSync(join(tmpdir(), 'polyfx-docs-'))
const files = findPages(root)
const examples = findSources(root).flatMap((file) => readExamples(root, file))
const blocks = [...files.flatMap((file) => readPage(root, file).blocks), ...examples].filter(
  ({ language }) => language === 'ts',
)

const fence = (...lines: string[]) => ['```ts', ...lines, '```'].join('\n')
const faults = [
  ['a type error', fence('const a = 1', 'const b: string = a'), /^bad-0.md:3: Type 'number'/],
  ['a wrong result', fence('console.log(1) // => 1', 'console.log(2) // => 3'), /^bad-1.md:3: says "3".*"2"/],
  ['a missing result', fence('void 0 // => 1'), /^bad-2.md:2: says "1", but printed nothing/],
  ['a result with no comment', fence('console.log(1) // => 1', 'console.log(2)'), /^bad-3.md:1: printed "2"/],
  ['a throw', fence('throw new Error("no")'), /^bad-4.md:1: exited with code 1.*Error: no/s],
  ['a wait that never ends', fence('await new Promise(() => {})'), /^bad-5.md:1: exited with code 13/],
  ['a failed test', fence('import test from "node:test"', 'test("t", () => { throw 1 })'), /^bad-6.md:1: exited/],
  ['a dropped effect', fence('import { IO } from "polyfx/io"', 'IO.unit'), /^bad-7.md:3: .*never run/],
  ['a mistake that is none', fence('void 0 // ✗ no-await-effect'), /^bad-8.md:2: .*no-await-effect/],
  [
    'a failed Jest test',
    fence("import { test } from '@jest/globals'", "test('t', () => { throw new Error('no') })"),
    /^bad-9.md:1: did not pass in Jest.*1 failed/s,
  ],
] as const

function pageOf(file: string, text: string) {
  writeFileSync(join(scratch, file), text)
  return readPage(scratch, file)
}
const faulty = faults.map(([name, text, message], n) => ({ name, message, ...pageOf(`bad-${n}.md`, text).blocks[0]! }))

let check: ReturnType<typeof compileBlocks>
beforeAll(() => {
  execFileSync(process.execPath, [join(root, 'scripts/build.mjs')], { stdio: ['ignore', 'inherit', 'pipe'] })
  check = compileBlocks(root, scratch, [...blocks, ...faulty])
}, 240_000)
afterAll(() => rmSync(scratch, { recursive: true }))

describe('the docs', () => {
  it.each(files)('%s has sound links, and code only in known languages', (file) => {
    const page = readPage(root, file)
    expect([...unknownLanguages(page), ...brokenLinks(root, page)]).toEqual([])
  })

  it('has code only in known languages in its doc comments', () =>
    expect(unknownLanguages({ blocks: examples })).toEqual([]))

  it.each(blocks.map((block) => [at(block), block] as const))('%s compiles, runs and prints what it says', (_, block) =>
    expect(check(block).join('\n')).toBe(''),
  )
})

// The other blocks run on Node alone, which is quicker. In a clone, the root's tsconfig.json sends tsx to the sources.
describe('Getting started, to the letter', () => {
  const project = join(scratch, 'blocks')
  const first = blocks.find(({ file }) => file === 'docs/getting-started.md')!

  it('works in a project', () => expect(runInTsx(root, project, project, first)).toEqual([]))
  it('works in a clone', () => expect(runInTsx(root, project, root, first)).toEqual([]))

  it.each(readdirSync(join(root, 'src')))('src/%s names its values, or tsx would not find them', (file) => {
    const source = readFileSync(join(root, 'src', file), 'utf8')
    expect(source).not.toMatch(/^export \*/m)
    const whole = /^export type \* from '@polyfx\/(.+)'/m.exec(source)?.[1]
    if (!whole) return
    const values = (text: string) =>
      [...text.matchAll(/^export \{([^}]*)\}/gm)].flatMap(([, names]) => names!.match(/\w+(?=,|\s*$)/g)!).sort()
    expect(values(source)).toEqual(values(readFileSync(join(root, 'packages', whole, 'dist/index.mjs'), 'utf8')))
  })
})

test('the ESLint configuration of docs/lint.md, on the built package, finds what that page says', () => {
  const [config, mistakes] = blocks.filter(({ file }) => file === 'docs/lint.md').map(({ code }) => code)
  const cwd = join(scratch, 'blocks/linted')
  mkdirSync(join(cwd, 'src'), { recursive: true })
  writeFileSync(join(cwd, 'eslint.config.mjs'), config!)
  writeFileSync(join(cwd, 'tsconfig.json'), '{ "compilerOptions": { "module": "nodenext", "lib": ["es2023"] } }')
  writeFileSync(join(cwd, 'src/main.ts'), mistakes!)
  const eslint = join(root, 'node_modules/eslint/bin/eslint.js')
  const { stdout, stderr } = spawnSync(process.execPath, [eslint, 'src'], { cwd, encoding: 'utf8' })
  expect([stderr, stdout.match(/(?<=polyfx\/)no-\S+/g)]).toEqual(['', mistakes!.match(/(?<=✗ )\S+/g)])
})

describe('the check of the docs', () => {
  it.each(faulty)('finds $name', (block) => expect(check(block).join('\n')).toMatch(block.message))

  it('finds code in an unknown language, in none, or with no fence', () => {
    const page = pageOf('code.md', '```js\n```\n\n~~~\n~~~\n\n    indented\n\n```sh\n```')
    expect(unknownLanguages(page).map((problem) => problem.split(': ')[0])).toEqual([
      'code.md:1',
      'code.md:4',
      'code.md:7',
    ])
  })

  it('finds the code of a doc comment, with its line', () => {
    const comment = ['/**', ' * @example', ' * ```ts', ' * if (a) {', ' *', ' *   b()', ' * }', ' * ```', ' */']
    writeFileSync(join(scratch, 'source.ts'), ['', ...comment].join('\n  '))
    expect(readExamples(scratch, 'source.ts')).toEqual([
      { file: 'source.ts', line: 4, language: 'ts', code: 'if (a) {\n\n  b()\n}\n' },
    ])
  })

  it('finds links to missing files and headings', () => {
    const text = '# `F.fx`, twice\n# F.fx twice\n[a](#ffx-twice) [b](links.md#ffx-twice-1)\n[c](#nope)\n![d](gone.svg)'
    expect(brokenLinks(scratch, pageOf('links.md', text))).toEqual([
      'links.md:4: #nope leads to no heading',
      'links.md:5: gone.svg leads to no file',
    ])
  })
})

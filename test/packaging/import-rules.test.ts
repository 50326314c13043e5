import { spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import type { ESLint } from 'eslint'
import { root, workspaces } from './workspaces'

const order = '@typescript-eslint/no-restricted-imports'
const cycle = 'import-x/no-cycle'

const cases: [file: string, imported: string, broken: string[]][] = [
  ['packages/monad/src/earlier.ts', '@polyfx/functor', []],
  ['packages/monad/src/later.ts', '@polyfx/monad-error', [order]],
  ['packages/io/src/sibling.ts', '@polyfx/promise', [order]],
  ['packages/io/src/deep.ts', '@polyfx/monad/src/fx', [order]],
  ['packages/io/src/relative.ts', '../../monad/src/fx', [order]],
  ['packages/io/src/relative-entry.ts', '../../promise', [order]],
  ['packages/io/src/peer.ts', 'rxjs', [order]],
  ['packages/rxjs/src/peer.ts', 'rxjs', []],
  ['packages/std/src/built-in.ts', 'node:fs', [order]],
  ['packages/node/src/built-in.ts', 'node:fs', []],
  ['packages/std/src/fp-ts.ts', 'fp-ts/Either', [order]],
  ['packages/std/src/ping.ts', './pong', [cycle]],
  ['packages/std/src/pong.ts', './ping', [cycle]],
  ['packages/std/src/ping.types.ts', './pong.types', [cycle]],
  ['packages/std/src/pong.types.ts', './ping.types', [cycle]],
  // A new package fails here until it has a place in the order.
  ...workspaces.map(({ folder }): [string, string, string[]] => [`${folder}/src/root.ts`, 'polyfx', [order]]),
]

const folder = realpathSync(mkdtempSync(join(tmpdir(), 'polyfx-lint-')))
let results: ESLint.LintResult[]

beforeAll(() => {
  for (const [file, imported] of cases) {
    mkdirSync(dirname(join(folder, file)), { recursive: true })
    const source = file.endsWith('.types.ts')
      ? `import type { A } from '${imported}'\nexport type B = A\n`
      : `import { a } from '${imported}'\nexport const b = a\n`
    writeFileSync(join(folder, file), source)
  }
  const eslint = join(root, 'node_modules/eslint/bin/eslint.js')
  const flags = ['--config', join(root, 'eslint.config.mjs'), '--format', 'json']
  const { stdout, stderr } = spawnSync(process.execPath, [eslint, ...flags], { cwd: folder, encoding: 'utf8' })
  if (!stdout) throw new Error(stderr)
  results = JSON.parse(stdout)
})
afterAll(() => rmSync(folder, { recursive: true }))

it.each(cases)('%s, importing %s, breaks the rules %j', (file, _, broken) => {
  const result = results.find(({ filePath }) => filePath === join(folder, file))
  expect([...new Set(result!.messages.map(({ ruleId }) => ruleId))]).toEqual(broken)
})

// Packs polyfx, installs it in empty folders as a user would, and tries it there.
//   --runtimes  also tries the newest Bun and Node, which are large downloads
//   --keep      keeps the folders
import assert from 'node:assert/strict'
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { parseArgs } from 'node:util'
import { published, root, rootManifest } from '../workspaces.mjs'
import { checkBrowser, checkSize } from './browser.mjs'
import { lintTarball } from './lint.mjs'
import { allEntries, asTested, makeProject, plainEntries } from './project.mjs'
import { installed, node, run } from './shell.mjs'
import { step } from './steps.mjs'
import { compile, compilers, setups, typeTests, writeTypesProject } from './types.mjs'

const { values: flags } = parseArgs({ options: { runtimes: { type: 'boolean' }, keep: { type: 'boolean' } } })
const scratch = mkdtempSync(join(tmpdir(), 'polyfx-packages-'))
const [bare, full, git, runtimes] = ['bare', 'full', 'git', 'runtimes'].map((name) => join(scratch, name))

const optionalPeers = asTested(...Object.keys(rootManifest.peerDependenciesMeta))
const tools = [
  ...asTested('jest', 'expect-type', '@types/node'),
  ...Object.entries(compilers).map(([name, version]) => `${name}@npm:typescript@${version}`),
  'vitest@4.1.12',
]

const tarballOf = ({ name, version }) => join(scratch, `${name.replace('@', '').replace('/', '-')}-${version}.tgz`)
const polyfx = tarballOf(rootManifest)

/** Runs the programs as an ES module and as CommonJS, which must agree. */
async function runPrograms(project, runner = (file) => node(project, file)) {
  const summary = await runner('main.mjs')
  assert.equal(await runner('main.cjs'), summary)
  return summary
}

function assertOnlyOursBundled(project) {
  const bundled = join(project, 'node_modules/polyfx/node_modules')
  assert.deepEqual(readdirSync(bundled), ['@polyfx'])
  const names = readdirSync(join(bundled, '@polyfx')).map((name) => `@polyfx/${name}`)
  assert.deepEqual(names.sort(), rootManifest.bundleDependencies)
}

async function withoutOptionalPeers() {
  await makeProject(bare, [polyfx], plainEntries)
  const visible = readdirSync(join(bare, 'node_modules')).filter((name) => !name.startsWith('.'))
  assert.deepEqual(visible, ['fp-ts', 'polyfx'])
  assertOnlyOursBundled(bare)
  return runPrograms(bare)
}

async function fromGit() {
  await makeProject(git, [`git+${pathToFileURL(root)}`, ...optionalPeers], allEntries)
  assertOnlyOursBundled(git)
  return runPrograms(git)
}

async function onOtherRuntimes() {
  await makeProject(runtimes, [polyfx, ...optionalPeers, 'bun@latest', 'node@latest'], allEntries)
  const lines = []
  for (const name of ['bun', 'node']) {
    const runner = (...args) => installed(runtimes, name, ...args)
    lines.push(`${name} ${await runner('--version')}: ${await runPrograms(runtimes, runner)}`)
  }
  return lines.join('\n    ')
}

/** Runs a test runner, which must have passed the laws: finding no tests is not enough. */
async function lawsIn(output, passed) {
  const count = Number(passed.exec(await output)?.[1])
  assert(count > 10, `Expected the laws to be run, but got:\n${await output}`)
  return `${count} tests passed`
}

function typeSteps(project, setupNames, entries, testsFor, note = '') {
  return setupNames.flatMap((setup) => {
    const folder = writeTypesProject(project, setup, entries, testsFor(setup))
    return Object.entries(compilers).map(([compiler, version]) =>
      step(`types on TypeScript ${version}: ${setup}${note}`, () => compile(full, compiler, folder)),
    )
  })
}

async function checkPacked() {
  const packed = await step('npm pack', async () => {
    const workspaces = published.filter(({ folder }) => folder !== '.').map(({ folder }) => `--workspace=${folder}`)
    await run(root, 'npm', 'pack', ...workspaces, '--include-workspace-root', '--pack-destination', scratch)
  })
  if (!packed) return
  const [hasBare, hasFull] = await Promise.all([
    step('the tarball, with no optional peer: import and require', withoutOptionalPeers),
    step('the tarball, with every peer: import and require', async () =>
      runPrograms(await makeProject(full, [polyfx, ...optionalPeers, ...tools], allEntries)),
    ),
    step(`publint and Are The Types Wrong, on ${published.length} packages`, async () => {
      for (const { manifest } of published) await lintTarball(tarballOf(manifest))
    }),
  ])
  if (!hasBare || !hasFull) return
  const json = /"numPassedTests":(\d+)/
  await Promise.all([
    step('Jest', () => lawsIn(installed(full, 'jest', '--json', '--testRegex', 'in-jest.test.cjs'), json)),
    step('Jest, with ES modules', () => {
      const jest = ['--experimental-vm-modules', 'node_modules/jest/bin/jest.js', '--json']
      return lawsIn(node(full, ...jest, '--testRegex', 'in-jest.test.mjs'), json)
    }),
    step('Vitest', () => lawsIn(installed(full, 'vitest', 'run', '--reporter=json', 'in-vitest'), json)),
    step('node:test', () => lawsIn(node(full, '--test', '--test-reporter=tap', 'in-node.test.mjs'), /# pass (\d+)/)),
    step('an esbuild bundle for the browser', () => checkBrowser(full)),
    step('the size of IO with fx, parTraverse and timeout, minified and gzipped', () => checkSize(bare)),
    ...typeSteps(full, Object.keys(setups), allEntries, typeTests),
    ...typeSteps(bare, ['bundler, DOM'], plainEntries, () => [], ', no optional peer'),
    flags.runtimes && step('the newest Bun and Node', onOtherRuntimes),
  ])
}

try {
  await Promise.all([step('the last commit, from a git+file: URL: import and require', fromGit), checkPacked()])
} finally {
  if (flags.keep) console.log(`The projects are in ${scratch}`)
  else rmSync(scratch, { recursive: true })
}

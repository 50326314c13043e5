// Packs polyfx, installs it in empty folders as a user would, and tries it there.
//   --only <pattern>  runs only the checks whose names match, and what they need
//   --keep            keeps the folders
import assert from 'node:assert/strict'
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { parseArgs } from 'node:util'
import { published, root, rootManifest } from '../workspaces.mjs'
import { checkBrowser, checkSize } from './browser.mjs'
import { checkHost, hosts } from './hosts.mjs'
import { checkCallers, checkPromisesAlone, packLibrary } from './library.mjs'
import { checkOldPeers } from './old-peers.mjs'
import { allEntries, asTested, makeProject, plainEntries } from './project.mjs'
import { inOwnProcess, installed, node, run } from './shell.mjs'
import { checkSourceMaps } from './source-maps.mjs'
import { step } from './steps.mjs'
import { compile, compilers, compilersFor, setups, typeTests, writeTypesProject } from './types.mjs'
import { checkWorkerd } from './workerd.mjs'

// `--runtimes` is accepted, and changes nothing: the other hosts are always tried.
const options = { only: { type: 'string' }, keep: { type: 'boolean' }, runtimes: { type: 'boolean' } }
const { values: flags } = parseArgs({ options })
const scratch = mkdtempSync(join(tmpdir(), 'polyfx-packages-'))
const [bare, full, git, old, hosted] = ['bare', 'full', 'git', 'old', 'hosted'].map((name) => join(scratch, name))

const optionalPeers = asTested(...Object.keys(rootManifest.peerDependenciesMeta))
const tools = [
  ...asTested('jest', 'expect-type', '@types/node'),
  ...Object.entries(compilers).map(([name, version]) => `${name}@npm:typescript@${version}`),
  'vitest@4.1.12',
]

const tarballOf = ({ name, version }) => join(scratch, `${name.replace('@', '').replace('/', '-')}-${version}.tgz`)
const polyfx = tarballOf(rootManifest)

/** A step that `--only` can leave out. The steps that it `needs` are started when the first check asks for them. */
async function check(name, needs, body) {
  if (flags.only && !new RegExp(flags.only, 'i').test(name)) return
  if ((await Promise.all(needs.map((need) => need()))).every(Boolean)) await step(name, body)
}

/** A step that others need. It runs once, and gives whether it passed. */
function need(name, before, body) {
  let passed
  return () => (passed ??= (async () => (!before || (await before())) && step(name, body))())
}

/** Runs the programs as an ES module and as CommonJS, which must agree. */
async function runPrograms(project) {
  const summary = await node(project, 'main.mjs')
  assert.equal(await node(project, 'main.cjs'), summary)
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

/** Runs a test runner, which must have passed the laws: finding no tests is not enough. */
async function lawsIn(output, passed) {
  const count = Number(passed.exec(await output)?.[1])
  assert(count > 10, `Expected the laws to be run, but got:\n${await output}`)
  return `${count} tests passed`
}

const packed = need('npm pack', undefined, async () => {
  const workspaces = published.filter(({ folder }) => folder !== '.').map(({ folder }) => `--workspace=${folder}`)
  await run(root, 'npm', 'pack', ...workspaces, '--include-workspace-root', '--pack-destination', scratch)
})
const hasBare = need('the tarball, with no optional peer: import and require', packed, withoutOptionalPeers)
const hasFull = need('the tarball, with every peer: import and require', packed, async () =>
  runPrograms(await makeProject(full, [polyfx, ...optionalPeers, ...tools], allEntries)),
)
const hasHosts = need('the newest Node, Bun, Deno and workerd, from npm', packed, async () => {
  const binaries = [...Object.keys(hosts), 'workerd'].map((name) => `${name}@latest`)
  await makeProject(hosted, [polyfx, ...optionalPeers, ...binaries], allEntries)
})

let library
const hasLibrary = need('the booking library: build and pack', packed, async () => {
  library = { ...(await packLibrary(join(scratch, 'library'), polyfx)), tools: full }
})

const typeChecks = (project, setupNames, entries, testsFor, note = '') =>
  setupNames.flatMap((setup) => {
    let folder
    return compilersFor(setup).map((compiler) =>
      check(`types on TypeScript ${compilers[compiler]}: ${setup}${note}`, [hasBare, hasFull], () =>
        compile(full, compiler, (folder ??= writeTypesProject(project, setup, entries, testsFor(setup)))),
      ),
    )
  })

const json = /"numPassedTests":(\d+)/
const tap = /# pass (\d+)/

try {
  await Promise.all([
    check('the last commit, from a git+file: URL: import and require', [], fromGit),
    ...Object.keys(hosts).map((name) => check(`the host ${name}`, [hasHosts], () => checkHost(hosted, name))),
    check('the host workerd', [hasHosts], () => checkWorkerd(hosted)),
    check('the tarball, beside old versions of the optional peers', [packed], () => checkOldPeers(old, polyfx)),
    check(`publint and Are The Types Wrong, on ${published.length} packages`, [packed], () => {
      const tarballs = published.map(({ manifest }) => tarballOf(manifest))
      return inOwnProcess(new URL('lint.mjs', import.meta.url), 'lintTarballs', tarballs)
    }),
    check('the booking library, with polyfx as a peer', [hasLibrary, hasFull], () =>
      checkCallers(join(scratch, 'one-copy'), library, polyfx, 1),
    ),
    check("the booking library, with its own polyfx beside the application's", [hasLibrary, hasFull], () =>
      checkCallers(join(scratch, 'two-copies'), library, polyfx, 2),
    ),
    check('the booking library, for async/await alone', [hasLibrary, hasFull], () =>
      checkPromisesAlone(join(scratch, 'promises'), library, polyfx),
    ),
    check('Jest', [hasFull], () => lawsIn(installed(full, 'jest', '--json', '--testRegex', 'in-jest.test.cjs'), json)),
    check('Jest, with ES modules', [hasFull], () => {
      const jest = ['--experimental-vm-modules', 'node_modules/jest/bin/jest.js', '--json']
      return lawsIn(node(full, ...jest, '--testRegex', 'in-jest.test.mjs'), json)
    }),
    check('Vitest', [hasFull], () => lawsIn(installed(full, 'vitest', 'run', '--reporter=json', 'in-vitest'), json)),
    check('node:test', [hasFull], () => lawsIn(node(full, '--test', '--test-reporter=tap', 'in-node.test.mjs'), tap)),
    check('an esbuild bundle for the browser', [hasFull], () => checkBrowser(full)),
    check('the size of a bundle, minified and gzipped', [hasBare], () => checkSize(bare)),
    check('source maps: stacks and go-to-definition', [hasBare], () => checkSourceMaps(bare)),
    ...typeChecks(full, Object.keys(setups), allEntries, typeTests),
    ...typeChecks(bare, ['bundler, DOM'], plainEntries, () => [], ', no optional peer'),
  ])
} finally {
  if (flags.keep) console.log(`The projects are in ${scratch}`)
  else rmSync(scratch, { recursive: true })
}

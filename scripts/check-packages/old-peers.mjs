import assert from 'node:assert/strict'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'
import { makeProject, plainEntries } from './project.mjs'
import { node } from './shell.mjs'

const OLD = [
  'fast-check@2.25.0',
  'rxjs@6.6.7',
  'io-ts@1.10.4',
  'piscina@4.9.2',
  'effect@2.4.19',
  '@opentelemetry/api@0.18.1',
]

/** The entries that load a peer, and what each must say of the old one. */
const refusals = {
  'polyfx/laws': 'needs fast-check 4 or later, but 2.25.0 is installed',
  'polyfx/rxjs': 'needs rxjs 7.2 or later',
  'polyfx/effect-ts': 'needs effect 4 or later',
  'polyfx/opentelemetry': 'needs @opentelemetry/api 1 or later',
}

const uses = {
  'decode needs io-ts 2 or later': "require('polyfx/io-ts').decode(IO, require('io-ts').string, 'a')",
  'needs piscina 5 or later, but 4.9.2': "require('polyfx/node').WorkerPool.make()(IO, process.execPath).use(IO.of)",
}

/** Installs polyfx beside old versions of its optional peers. What needs one must name the version, bundled or not. */
export async function checkOldPeers(project, tarball) {
  await makeProject(project, [tarball, ...OLD], plainEntries)
  await node(project, 'main.cjs')
  const refuses = (message, ...args) =>
    assert.rejects(node(project, ...args), (error) => error.message.includes(message))
  for (const [entry, message] of Object.entries(refusals)) {
    writeFileSync(join(project, 'entry.mjs'), `export * from '${entry}'`)
    await refuses(message, 'entry.mjs')
    const settings = { bundle: true, platform: 'browser', format: 'esm', logLevel: 'silent' }
    await build({ ...settings, absWorkingDir: project, entryPoints: ['entry.mjs'], outfile: 'bundle.mjs' })
    await refuses(message, 'bundle.mjs')
  }
  for (const [message, program] of Object.entries(uses)) {
    await refuses(message, '--eval', `const { IO } = require('polyfx/io'); IO.runPromise(${program})`)
  }
  return OLD.join(', ')
}

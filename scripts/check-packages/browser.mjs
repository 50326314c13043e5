import assert from 'node:assert/strict'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'
import { chromium } from 'playwright-core'
import { require } from 'tsx/cjs/api'
import { root } from '../workspaces.mjs'
import { allEntries, writeLoaders } from './project.mjs'
import { node } from './shell.mjs'

const { findChromium } = require('../../examples/browser/test/chromium.ts', import.meta.url)

/** What each program is called, and the size in kB above which the check fails. */
const sizes = [
  ['size', 'IO with fx, parTraverse and timeout', 18],
  ['size-std', 'with Queue, Semaphore, Ref, Resource and retry', 26],
]

/** For the browser, esbuild fails on an import of one of Node's modules. */
export async function bundle(project, file, options) {
  const settings = { bundle: true, platform: 'browser', write: false, metafile: true, logLevel: 'silent' }
  const { outputFiles, metafile } = await build({
    ...settings,
    absWorkingDir: project,
    entryPoints: [file],
    ...options,
  })
  return { code: outputFiles[0].text, inputs: Object.keys(metafile.inputs) }
}

/** Bundles every entry but polyfx/node and polyfx/eslint, and runs the bundle in Chromium. */
export async function checkBrowser(project) {
  const entries = allEntries.filter((entry) => !['polyfx/node', 'polyfx/eslint'].includes(entry))
  await writeLoaders(project, 'browser-entries', entries)
  const { code, inputs } = await bundle(project, 'browser.mjs')
  const commonJs = inputs.filter((file) => file.startsWith('node_modules/polyfx/') && !file.endsWith('.mjs'))
  assert.deepEqual(commonJs, [], 'A bundler should get only the ES modules')

  const executablePath = findChromium(process.env)
  if (!executablePath) return 'bundled, but NOT RUN: put Chromium on PATH, or set CHROME_PATH'
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] })
  try {
    const page = await browser.newPage()
    await page.evaluate(code)
    return `Chromium ${browser.version()}: ${await page.evaluate('globalThis.checked')}`
  } finally {
    await browser.close()
  }
}

async function kilobytes(project, file, options) {
  const { code } = await bundle(project, file, { format: 'esm', minify: true, ...options })
  assert.equal(await node(project, '--input-type=module', '--eval', code), '12')
  return gzipSync(code, { level: 9 }).length / 1000
}

/** Fails if importing from an entry brings any of it into a bundle that does not use it. */
async function checkUnused(project, entry) {
  const size = async (contents) => {
    const options = { entryPoints: [], stdin: { contents, resolveDir: project }, format: 'esm', minify: true }
    return (await bundle(project, undefined, options)).code.length
  }
  const program = "import { IO } from 'polyfx/io'\nimport { Ref } from 'polyfx/std'\nconsole.log(Ref.make(IO, 0))"
  assert.equal(await size(`import * as unused from '${entry}'\n${program}`), await size(program), `${entry} adds code`)
}

/** Measures two small programs, minified and gzipped, beside the same in Effect. */
export async function checkSize(project) {
  const { version } = require('effect/package.json', import.meta.url)
  const lines = []
  for (const [name, title, ceiling] of sizes) {
    const ours = await kilobytes(project, `${name}-polyfx.mjs`)
    const theirs = await kilobytes(project, `${name}-effect.mjs`, { nodePaths: [join(root, 'node_modules')] })
    lines.push(`${title}: polyfx ${ours.toFixed(1)} kB, Effect ${version} ${theirs.toFixed(1)} kB`)
    assert(ours <= ceiling, `The bundle is above the ceiling of ${ceiling} kB. ${lines.at(-1)}`)
  }
  const facade = await kilobytes(project, 'size-facade-polyfx.mjs')
  lines.push(`the first, behind promiseFacade: polyfx ${facade.toFixed(1)} kB`)
  assert(facade <= 22, `A facade must not bring in streams that are not used. ${lines.at(-1)}`)
  await checkUnused(project, 'polyfx/stream')
  await checkUnused(project, 'polyfx/facade')
  return lines.join('\n    ')
}

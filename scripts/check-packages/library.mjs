// Builds and packs examples/booking as its author would, and uses it from projects of its own.
import assert from 'node:assert/strict'
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../workspaces.mjs'
import { bundle } from './browser.mjs'
import { asTested } from './project.mjs'
import { install, node, run } from './shell.mjs'
import { compile } from './types.mjs'

const example = join(root, 'examples/booking')
const fixtures = join(root, 'test/packaging/library-user')

const read = (...path) => readFileSync(join(...path), 'utf8')
const packagesIn = (project) => readdirSync(join(project, 'node_modules')).filter((name) => !name.startsWith('.'))

async function pack(folder, script, manifest) {
  rmSync(join(folder, 'dist'), { recursive: true, force: true })
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest))
  await run(folder, 'npm', 'run', script)
  await run(folder, 'npm', 'pack')
  return join(folder, `${manifest.name}-${manifest.version}.tgz`)
}

/** Gives two tarballs of the library: one with polyfx as a peer, and one with a copy of it inside. */
export async function packLibrary(folder, polyfx) {
  for (const name of ['src', 'package.json', 'tsconfig.build.json', 'rollup.config.js'])
    cpSync(join(example, name), join(folder, name), { recursive: true })
  const manifest = JSON.parse(read(folder, 'package.json'))
  await install(folder, '--no-save', polyfx, ...asTested('fp-ts', 'rxjs', 'effect'))
  const peerDependencies = { ...manifest.peerDependencies, polyfx: undefined }
  return {
    withPeer: await pack(folder, 'build', manifest),
    withCopy: await pack(folder, 'build:bundled', { ...manifest, peerDependencies, version: '1.0.1' }),
    typescript: join(folder, 'node_modules/typescript'),
  }
}

/** Makes an application of the `files` of the demo and the fixtures, and compiles it. */
async function makeApplication(project, { tools }, packages, files) {
  mkdirSync(project)
  for (const name of [...files, 'tell.mjs']) {
    const [from] = [join(example, 'demo'), fixtures].filter((folder) => existsSync(join(folder, name)))
    cpSync(join(from, name), join(project, name))
  }
  const { compilerOptions } = JSON.parse(read(example, 'tsconfig.build.json'))
  // Effect's declarations take long to check.
  const skipLibCheck = files.includes('effect.ts')
  const own = {
    types: ['node'],
    typeRoots: [join(root, 'node_modules/@types')],
    rootDir: '.',
    skipLibCheck,
    skipDefaultLibCheck: true,
  }
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions: { ...compilerOptions, ...own } }))
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }')
  await install(project, ...packages)
  await compile(tools, 'typescript-7', project)
}

/** All four callers, in an application that uses polyfx itself. `copies` is how many it then has. */
export async function checkCallers(project, library, polyfx, copies) {
  const demo = readdirSync(join(example, 'demo')).filter((name) => name !== 'main.ts')
  const packages = [copies === 1 ? library.withPeer : library.withCopy, polyfx, ...asTested('fp-ts', 'rxjs', 'effect')]
  await makeApplication(project, library, packages, [...demo, 'all-callers.mjs', 'declared.ts', 'editor.mjs'])
  await node(project, 'editor.mjs', library.typescript)
  return node(project, 'all-callers.mjs', String(copies))
}

/** An application with only async/await installs and bundles neither RxJS nor Effect. */
export async function checkPromisesAlone(folder, library, polyfx) {
  const variants = [
    ['peer', [library.withPeer, polyfx], ['box-office', 'fp-ts', 'polyfx']],
    ['copy', [library.withCopy], ['box-office', 'fp-ts']],
  ]
  for (const [name, packages, expected] of variants) {
    const project = `${folder}-${name}`
    await makeApplication(project, library, packages, ['async-await.ts', 'theatre.ts', 'story.json', 'one-caller.mjs'])
    assert.deepEqual(packagesIn(project), expected)
    await node(project, 'one-caller.mjs')
    // It could not resolve an import of what is not installed.
    const { code, inputs } = await bundle(project, 'node_modules/box-office/dist/promise.js')
    const others = inputs.filter((file) => /\/(rxjs|effect-ts)\b|node_modules\/(effect|fp-ts)\//.test(file))
    assert.deepEqual(others, [])
    assert.doesNotMatch(code, /rxjsFacade|effectFacade|taskEitherFacade/)
  }
}

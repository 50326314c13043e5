// Builds each package's `dist`: one CommonJS file and one ES module per entry, and declarations, all with maps
// to `src`. One file per package keeps loading quick. Does nothing if the sources have not changed.
import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, dirname, join, relative, resolve, sep } from 'node:path'
import { published, root, rootManifest } from './workspaces.mjs'

const staging = join(root, '.build')
const stamp = join(staging, 'sources.sha256')

function hashSources() {
  const hash = createHash('sha256')
  const files = ['tsconfig.base.json', 'tsconfig.json', 'scripts/tsconfig.build.json', 'scripts/build.mjs'].map((f) =>
    join(root, f),
  )
  for (const { path } of published) {
    const sources = readdirSync(join(path, 'src'), { recursive: true }).filter((name) => name.endsWith('.ts'))
    files.push(join(path, 'package.json'), ...sources.sort().map((name) => join(path, 'src', name)))
  }
  for (const file of files) hash.update(file).update(readFileSync(file))
  return hash.digest('hex')
}

/** Resolves `./folder` to `./folder/index.js`, as TypeScript does. */
const folderImports = {
  name: 'folder-imports',
  resolveId(id, importer = '') {
    const index = join(dirname(importer), id, 'index.js')
    return existsSync(index) ? index : null
  },
}

/** Hands Rollup the map of each compiled file, so that its own maps lead on to the TypeScript. */
const compiledWithMaps = {
  name: 'compiled-with-maps',
  load: (id) => ({ code: readFileSync(id, 'utf8'), map: readFileSync(`${id}.map`, 'utf8') }),
}

/** Whether `id` is of an optional peer that an entry loads with itself. Piscina is loaded later, by `import()`. */
const isLoadedPeer = (id) => id !== 'piscina' && /^(@[^/]+\/)?[^/]+/.exec(id)?.[0] in rootManifest.peerDependenciesMeta

/**
 * Makes each named import of an optional peer a member of its namespace. A name that an old version lacks would
 * otherwise fail the user's bundler, before the entry could say which version it needs.
 */
const peersByNamespace = {
  name: 'peers-by-namespace',
  resolveId(id, importer = '') {
    if (!isLoadedPeer(id)) return null
    return importer.startsWith('\0') ? { id, external: true } : { id: `\0${id}`, syntheticNamedExports: 'peer' }
  },
  load: (id) => (id.startsWith('\0') ? `export * as peer from '${id.slice(1)}'` : null),
}

/**
 * Effect is published only as ES modules, so `import` gets one of polyfx/effect-ts too. Its CommonJS file is for loaders
 * that cannot `require` one, and works where they transform Effect. Elsewhere this says what to do.
 */
const requireEffect = `try {
  require('effect/Effect')
} catch (cause) {
  if (cause.code === 'MODULE_NOT_FOUND') throw cause
  throw new Error(
    'polyfx/effect-ts needs effect, which is an ES module that require cannot load here. Use import, or Node 20.19, ' +
      '22.12 or later. Run Jest with --experimental-vm-modules and ES module tests, or have it transform effect.',
    { cause },
  )
}`

/**
 * Has CommonJS load the packages `names` at their first use, so that an entry's adapters and its facade cost its other
 * users no time.
 */
const onDemand = (names) => ({
  name: 'on-demand',
  renderChunk(code, _, { format }) {
    if (format !== 'cjs') return null
    const required = new RegExp(`= (require\\('@polyfx/(?:${names.join('|')})'\\));`, 'g')
    const proxy = '= new Proxy({}, { get: (loaded, name) => (loaded[name] ??= $1[name]) });'
    // `map: null` keeps the map as it is. That is right, as the edit stays within a line that has no source.
    return { code: code.replace(required, proxy), map: null }
  },
})

/** Copies declarations, and points their maps at the sources from the new place. */
function copyDeclarations(from, to) {
  cpSync(from, to, { recursive: true })
  for (const name of readdirSync(from, { recursive: true }).filter((name) => name.endsWith('.map'))) {
    const map = JSON.parse(readFileSync(join(from, name), 'utf8'))
    const [before, after] = [from, to].map((folder) => dirname(join(folder, name)))
    map.sources = map.sources.map((source) => relative(after, resolve(before, source)).replaceAll(sep, '/'))
    writeFileSync(join(to, name), JSON.stringify(map))
  }
}

/** The maps hold no copy of the sources, as each package has its `src`. */
const withMap = { sourcemap: true, sourcemapExcludeSources: true }

async function bundle({ folder, path, manifest }) {
  const { rollup } = await import('rollup')
  const compiled = join(staging, folder, 'src')
  const dist = join(path, 'dist')
  // The bridge to fp-ts needs `std` only for its facade.
  const late = ['stream', 'facade', ...(folder === 'packages/fp-ts' ? ['std'] : [])]
  rmSync(dist, { recursive: true, force: true })
  copyDeclarations(join(staging, 'types', folder, 'src'), dist)
  for (const target of Object.values(manifest.exports).filter((target) => target.module)) {
    const build = await rollup({
      input: join(compiled, basename(target.default)),
      external: (id) => /^(@|[a-z]{2})/.test(id) && !isLoadedPeer(id),
      plugins: [peersByNamespace, folderImports, compiledWithMaps, folder !== '.' && onDemand(late)],
      onwarn: (warning) => {
        if (warning.code !== 'EMPTY_BUNDLE') throw new Error(`${manifest.name}: ${warning.message}`)
      },
    })
    await build.write({ ...withMap, file: join(path, target.module), format: 'es' })
    if (target.import) writeFileSync(join(path, target.import.types), `export * from './${basename(target.default)}'\n`)
    await build.write({
      ...withMap,
      file: join(path, target.default),
      format: 'cjs',
      intro: manifest.name === '@polyfx/effect-ts' ? requireEffect : '',
      // Node finds the names behind an `export *` only in this older style of code.
      generatedCode: { preset: 'es5', symbols: true },
      interop: (id) => (isLoadedPeer(id) ? 'esModule' : 'default'),
      externalLiveBindings: false,
      dynamicImportInCjs: false,
    })
  }
}

/** The worker pool runs this file in its threads. Its text is among the sources, so that a bundle has it too. */
async function writeThreadFile() {
  const compiled = readFileSync(join(staging, 'packages/node/src/pool/thread-source.js'), 'base64')
  const { THREAD_SOURCE } = await import(`data:text/javascript;base64,${compiled}`)
  writeFileSync(join(root, 'packages/node/dist/polyfx-thread.cjs'), THREAD_SOURCE)
}

const sources = hashSources()
const built = published.every(({ path }) => existsSync(join(path, 'dist')))
if (!built || !existsSync(stamp) || readFileSync(stamp, 'utf8') !== sources) {
  console.error('Building polyfx…')
  rmSync(staging, { recursive: true, force: true })
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc')
  execFileSync(process.execPath, [tsc, '-p', join(root, 'scripts/tsconfig.build.json')], { stdio: 'inherit' })
  for (const workspace of published) await bundle(workspace)
  await writeThreadFile()
  writeFileSync(stamp, sources)
}

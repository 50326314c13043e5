import { cpSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root, rootManifest } from '../workspaces.mjs'
import { install } from './shell.mjs'

/** Every entry, as a user names it. */
export const allEntries = Object.keys(rootManifest.exports)
  .filter((path) => path !== './package.json')
  .map((path) => `polyfx${path.slice(1)}`)

/** The entries that need none of the optional peers. */
export const plainEntries = allEntries.filter(
  (entry) => !/\/(rxjs|io-ts|laws|effect-ts|opentelemetry|eslint)$/.test(entry),
)

/** Packages at the versions that this repository is tested with. */
export const asTested = (...names) => names.map((name) => `${name}@${rootManifest.devDependencies[name]}`)

/** Writes `name.mjs`, which imports the entries and each of their exports by name, and `name.cjs`, which requires them. */
export async function writeLoaders(folder, name, entries) {
  const imports = []
  for (const [index, entry] of entries.entries()) {
    const { module } = rootManifest.exports[entry.replace('polyfx', '.')]
    const names = await exportsOf(join(root, module))
    imports.push(`import * as entry${index} from '${entry}'`)
    imports.push(`import { ${names.map((name) => `${name} as ${name}${index}`).join(', ')} } from '${entry}'`)
  }
  const table = (load) => `{ ${entries.map((entry, index) => `'${entry}': ${load(entry, index)}`).join(', ')} }`
  writeFileSync(join(folder, `${name}.mjs`), `${imports.join('\n')}\nexport default ${table((_, i) => `entry${i}`)}\n`)
  writeFileSync(join(folder, `${name}.cjs`), `module.exports = ${table((entry) => `require('${entry}')`)}\n`)
}

const exportsOf = async (file) =>
  Object.keys(await import(file)).filter((name) => !/^(default|__esModule|module\.exports)$/.test(name))

/** Makes a user's project in `folder`, which installs `packages` and loads `entries`. */
export async function makeProject(folder, packages, entries) {
  cpSync(join(root, 'test/packaging/consumer'), folder, { recursive: true })
  writeFileSync(join(folder, 'package.json'), '{ "private": true }')
  await writeLoaders(folder, 'entries', entries)
  // By default Jest cannot load Effect, which is an ES module.
  await writeLoaders(
    folder,
    'jest-entries',
    entries.filter((entry) => entry !== 'polyfx/effect-ts'),
  )
  await install(folder, ...packages)
  return folder
}

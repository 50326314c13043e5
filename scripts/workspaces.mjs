import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

/** The repository's top folder. */
export const root = fileURLToPath(new URL('..', import.meta.url))

const read = (folder) => ({
  folder,
  path: join(root, folder),
  manifest: JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8')),
})

/** Every package that is published, with the root package last. */
export const published = [...readdirSync(join(root, 'packages')).map((name) => `packages/${name}`), '.']
  .map(read)
  .filter(({ manifest }) => !manifest.private)

/** The `package.json` of polyfx itself. */
export const rootManifest = read('.').manifest

import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

export const root = join(__dirname, '../..')

export interface Manifest {
  name: string
  version: string
  private?: boolean
  dependencies?: Record<string, string>
  bundleDependencies?: string[]
  peerDependencies?: Record<string, string>
  peerDependenciesMeta?: Record<string, { optional: boolean }>
}

export const readJson = (...path: string[]) => JSON.parse(readFileSync(join(root, ...path), 'utf8'))

/** The packages under `packages/` that are published. */
export const workspaces = readdirSync(join(root, 'packages'))
  .map((name) => ({ folder: `packages/${name}`, manifest: readJson('packages', name, 'package.json') as Manifest }))
  .filter(({ manifest }) => !manifest.private)

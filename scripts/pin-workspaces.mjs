// Run by `lerna version`, which gives the root package its new version but leaves its pins of the workspaces behind.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root, rootManifest } from './workspaces.mjs'

for (const name of rootManifest.bundleDependencies) rootManifest.dependencies[name] = rootManifest.version
writeFileSync(join(root, 'package.json'), `${JSON.stringify(rootManifest, null, 2)}\n`)

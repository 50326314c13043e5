// Installs and builds whatever is missing or out of date, so that each npm script works in a fresh clone.
import { execSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from './workspaces.mjs'

const packagesIn = (file) =>
  existsSync(join(root, file)) ? JSON.parse(readFileSync(join(root, file), 'utf8')).packages : {}

const installed = packagesIn('node_modules/.package-lock.json')
const missing = Object.entries(packagesIn('package-lock.json')).some(
  ([path, { version, optional }]) =>
    path.startsWith('node_modules/') && !optional && (!installed[path] || installed[path].version !== version),
)

if (missing) {
  console.error('Installing dependencies…')
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error', {
    cwd: root,
    stdio: 'inherit',
  })
}
await import('./build.mjs')

import { execFileSync, spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

/** Fetches the newest Node from npm into a scratch folder, runs it with `args`, and gives its exit code. */
export function onNewestNode(args: string[]): number {
  const scratch = mkdtempSync(join(tmpdir(), 'polyfx-bench-'))
  try {
    writeFileSync(join(scratch, 'package.json'), '{ "private": true }')
    console.error('Fetching the newest Node…')
    try {
      execFileSync('npm', ['install', '--prefix', scratch, '--no-audit', '--no-fund', 'node@latest'], { stdio: 'pipe' })
    } catch (error) {
      console.error(`${(error as Error).message}\nThe newest Node could not be fetched. To use this one, pass --local.`)
      return 1
    }
    const { status, error } = spawnSync(join(scratch, 'node_modules/.bin/node'), args, { stdio: 'inherit' })
    if (error) throw error
    return status ?? 1
  } finally {
    rmSync(scratch, { recursive: true, force: true })
  }
}

import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core'
import { publint } from 'publint'
import { formatMessage } from 'publint/utils'

async function lintTarball(file) {
  const data = new Uint8Array(readFileSync(file))
  const { messages, pkg } = await publint({ pack: { tarball: data.buffer }, level: 'warning' })
  const analysis = await checkPackage(createPackageFromTarballData(data))
  assert(analysis.types, `${pkg.name} has no types`)
  const problems = [...messages.map((m) => formatMessage(m, pkg)), ...analysis.problems.map((p) => JSON.stringify(p))]
  assert(problems.length === 0, `${pkg.name}:\n${problems.join('\n')}`)
}

/** Fails on anything that publint or Are The Types Wrong has to say about some packed packages. */
export async function lintTarballs(files) {
  for (const file of files) await lintTarball(file)
}

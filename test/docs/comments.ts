import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Block } from './pages'

/** Every source file of an entry or a package, relative to `root`. */
export function findSources(root: string): string[] {
  const folders = ['src', ...readdirSync(join(root, 'packages')).map((name) => `packages/${name}/src`)]
  return folders.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.ts'))
      .map((name) => `${folder}/${name.replaceAll('\\', '/')}`)
      .sort(),
  )
}

/** The fenced code in the doc comments of `file`. */
export function readExamples(root: string, file: string): Block[] {
  const text = readFileSync(join(root, file), 'utf8')
  return [...text.matchAll(/^ *\* ```(.*)\n([^]*?)^ *\* ```$/gm)].map(({ 1: language, 2: code, index }) => ({
    file,
    line: text.slice(0, index).split('\n').length,
    language: language!,
    code: code!.replace(/^ *\* ?/gm, ''),
  }))
}

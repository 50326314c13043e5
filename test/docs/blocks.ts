import { spawnSync } from 'node:child_process'
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import ts from 'typescript'
import { lint } from './lint'
import { at, type Block } from './pages'

const options: ts.CompilerOptions = {
  strict: true,
  noUncheckedIndexedAccess: true,
  skipLibCheck: true,
  inlineSourceMap: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  moduleDetection: ts.ModuleDetectionKind.Force,
  lib: ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts', 'lib.dom.d.ts'],
  types: ['node'],
}

const limitMs = 20_000

/**
 * Compiles `blocks` as `.mts` files in the empty `folder`, where `polyfx` is the built package at `root`. Gives a function that lints
 * and runs one of them, and lists what is wrong with it.
 */
export function compileBlocks(root: string, folder: string, blocks: Block[]): (block: Block) => string[] {
  const project = join(folder, 'blocks')
  mkdirSync(join(project, 'node_modules'), { recursive: true })
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction')
  symlinkSync(root, join(project, 'node_modules/polyfx'), 'junction')
  writeFileSync(join(project, 'package.json'), '{}')

  const pathOf = (block: Block) => join(project, `${block.file.replaceAll('/', '-')}-${block.line}.mts`)
  // The padding gives each line the number that it has in the page.
  for (const block of blocks) writeFileSync(pathOf(block), '\n'.repeat(block.line) + block.code)
  const program = ts.createProgram(blocks.map(pathOf), { ...options, typeRoots: [join(root, 'node_modules/@types')] })

  return (block) => {
    const source = program.getSourceFile(pathOf(block))!
    const errors = ts.getPreEmitDiagnostics(program, source).map(({ file, start, messageText }) => {
      const line = file === source ? source.getLineAndCharacterOfPosition(start ?? 0).line + 1 : block.line
      return `${at({ ...block, line })}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`
    })
    if (errors.length > 0) return errors
    const mistakes = lint(program, source, block)
    if (mistakes.length > 0) return mistakes
    if (block.code.includes("from '@jest/globals'")) return runInJest(block, root, pathOf(block))

    program.emit(source)
    // The report of node:test is kept apart from what the block prints.
    const flags = ['--enable-source-maps', '--test-reporter=spec', '--test-reporter-destination=stderr']
    return run(block, [...flags, pathOf(block).replace(/ts$/, 'js')], project)
  }
}

/** Runs a block as Getting started says, with `tsx main.mts` in `cwd`. The file itself is kept in `project`. */
export function runInTsx(root: string, project: string, cwd: string, block: Block): string[] {
  const script = join(project, 'main.mts')
  writeFileSync(script, block.code)
  return run(block, [join(root, 'node_modules/tsx/dist/cli.mjs'), script], cwd)
}

function run(block: Block, args: string[], cwd: string): string[] {
  const { status, stdout, stderr, error } = spawnSync(process.execPath, args, {
    cwd,
    env: { ...process.env, FORCE_COLOR: '0' },
    encoding: 'utf8',
    timeout: limitMs,
    killSignal: 'SIGKILL',
  })
  if (error) return [`${at(block)}: did not end within ${limitMs} ms (${error.message})\n${stderr}`]
  if (status !== 0) return [`${at(block)}: exited with code ${status}\n${stderr}`]
  return compare(block, stdout === '' ? [] : stdout.replace(/\n$/, '').split('\n'))
}

/** A block that imports Jest is a test file, which must pass. */
function runInJest(block: Block, root: string, source: string): string[] {
  const file = source.replace(/mts$/, 'cjs')
  writeFileSync(
    file,
    ts.transpile(readFileSync(source, 'utf8'), { target: options.target!, module: ts.ModuleKind.CommonJS }),
  )
  const config = JSON.stringify({
    rootDir: dirname(file),
    testRegex: basename(file),
    transform: {},
    testTimeout: limitMs,
  })
  const jest = [join(root, 'node_modules/jest/bin/jest.js'), '--runInBand', '--config', config]
  const { status, stderr } = spawnSync(process.execPath, jest, {
    encoding: 'utf8',
    timeout: 3 * limitMs,
    killSignal: 'SIGKILL',
  })
  return status === 0 ? [] : [`${at(block)}: did not pass in Jest\n${stderr}`]
}

/** A block that has `// =>` comments must print exactly those lines. */
function compare(block: Block, printed: string[]): string[] {
  const promised = block.code.split('\n').flatMap((code, index) => {
    const text = /\/\/ =>(.*)$/.exec(code)?.[1]
    return text === undefined ? [] : [{ file: block.file, line: block.line + 1 + index, text: text.trim() }]
  })
  for (const [index, comment] of promised.entries()) {
    const actual = printed[index]?.trim()
    if (actual === comment.text) continue
    return [`${at(comment)}: says "${comment.text}", but printed ${actual === undefined ? 'nothing' : `"${actual}"`}`]
  }
  const extra = promised.length > 0 ? printed[promised.length] : undefined
  return extra === undefined ? [] : [`${at(block)}: printed "${extra}", which no "// =>" comment shows`]
}

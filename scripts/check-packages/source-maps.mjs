import assert from 'node:assert/strict'
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire, SourceMap } from 'node:module'
import { dirname, isAbsolute, join } from 'node:path'
import { createInterface } from 'node:readline'
import { inOwnProcess, node, start } from './shell.mjs'

const BUNDLED_SOURCE = /node_modules\/polyfx\/node_modules\/@polyfx\/[\w-]+\/src\/.*\.ts$/

const linesOf = (file) => readFileSync(file, 'utf8').split('\n')

/** Each built file must have a map to sources that are installed, and each function must map to its own line. */
export function checkMaps(polyfx) {
  const built = readdirSync(polyfx, { recursive: true }).filter((name) => /dist\/.*\.(m?js|d\.ts)$/.test(name))
  let functions = 0
  for (const file of built.map((name) => join(polyfx, name))) {
    const lines = linesOf(file)
    const [, link] = /^\/\/# sourceMappingURL=(.+)/.exec(lines.findLast(Boolean)) ?? assert.fail(`${file} has no map`)
    const payload = JSON.parse(readFileSync(join(dirname(file), link), 'utf8'))
    const sources = new Map()
    for (const source of payload.sources) {
      const path = join(dirname(file), source)
      assert(!isAbsolute(source) && /\/src\/.*\.ts$/.test(path) && existsSync(path), `${file} maps to ${source}`)
      sources.set(source, linesOf(path))
    }
    const map = new SourceMap(payload)
    for (const [index, line] of lines.entries()) {
      const [, keywords, name] = /^((?:export |declare |async )*function\*? )(\w+)/.exec(line) ?? []
      // Rollup's own helpers begin with an underscore.
      if (!name || name.startsWith('_')) continue
      const { originalSource, originalLine } = map.findEntry(index, keywords.length)
      const original = sources.get(originalSource)?.[originalLine]
      // The text of the worker pool's thread file is a template, which maps to its first line.
      if (original?.includes('/* js */')) continue
      assert(original?.includes(name), `${file}:${index + 1} has ${name}, but maps to: ${original}`)
      functions++
    }
  }
  assert(functions > 100, `Found only ${functions} functions`)
  return `${built.length} maps, ${functions} functions`
}

const stacks = `import { makeMonad } from 'polyfx'
import { IO } from 'polyfx/io'
import { Semaphore } from 'polyfx/std'
const stackOf = (work) => Promise.resolve().then(work).catch((error) => error.stack)
const inner = IO.fx(function* inner($) { yield* $(IO.later(function parse() { throw new Error('failed') })) })
const outer = IO.fx(function* outer($) { yield* $(IO.sleep(1)); yield* $(inner) })
const works = [() => IO.runPromise(outer), () => makeMonad({}), () => Semaphore.make()]
console.log(JSON.stringify(await Promise.all(works.map(stackOf))))`

/** A program's error must have only the user's frames, and one that polyfx throws must begin at its `new`. */
async function checkStacks(folder, ...flags) {
  writeFileSync(join(folder, 'stacks.mjs'), stacks)
  const [failed, ...misuses] = JSON.parse(await node(folder, '--enable-source-maps', ...flags, 'stacks.mjs'))
  assert.equal(failed.replace(/ \(.*stacks\.mjs.*\)/g, ''), 'Error: failed\n    at parse\n    at inner\n    at outer')
  for (const stack of misuses) {
    const [, file, line, column] = /^ +at .*?(\/.*):(\d+):(\d+)/m.exec(stack)
    assert.match(file, BUNDLED_SOURCE)
    assert.match(linesOf(file)[line - 1].slice(column - 1), /^new \w*Error\(/, stack)
  }
}

/** Asks tsserver, as an editor does, where some names are defined. */
async function checkDefinitions(folder) {
  const code = [
    "import { makeMonad } from 'polyfx'",
    "import { IO } from 'polyfx/io'",
    "import { Stream } from 'polyfx/stream'",
    'void [makeMonad, IO.timeout, Stream.range(IO, 0, 1).mapEffect]',
  ]
  const file = join(folder, 'definitions.mts')
  writeFileSync(file, code.join('\n'))
  writeFileSync(join(folder, 'tsconfig.json'), '{ "compilerOptions": { "module": "nodenext", "types": [] } }')
  const tsserver = createRequire(import.meta.url).resolve('typescript/lib/tsserver.js')
  const server = start(folder, process.execPath, tsserver, '--disableAutomaticTypingAcquisition')
  const send = (seq, command, args) =>
    server.stdin.write(`${JSON.stringify({ seq, type: 'request', command, arguments: args })}\n`)
  const names = ['makeMonad', 'timeout', 'mapEffect']
  try {
    send(names.length, 'open', { file })
    for (const [seq, name] of names.entries()) {
      send(seq, 'definition', { file, line: code.length, offset: code.at(-1).indexOf(name) + 1 })
    }
    for await (const line of createInterface(server.stdout)) {
      const { command, request_seq: seq, body } = line.startsWith('{') ? JSON.parse(line) : {}
      if (command !== 'definition') continue
      const [found] = body ?? []
      assert.match(String(found?.file), BUNDLED_SOURCE)
      const text = linesOf(found.file)[found.start.line - 1].slice(found.start.offset - 1)
      assert(text.startsWith(names[seq]), `${names[seq]} leads to ${found.file}: ${text}`)
      if (seq === names.length - 1) return
    }
    assert.fail('tsserver ended before it had answered')
  } finally {
    server.kill()
  }
}

/** Checks that stacks and go-to-definition lead to the TypeScript of the polyfx that `project` has installed. */
export async function checkSourceMaps(project) {
  const folder = join(project, 'source-maps')
  mkdirSync(folder)
  const summary = await inOwnProcess(import.meta.url, 'checkMaps', join(project, 'node_modules/polyfx'))
  await checkStacks(folder)
  // This gives Node the ES modules that are made for bundlers.
  await checkStacks(folder, '--conditions=module')
  await checkDefinitions(folder)
  return summary
}

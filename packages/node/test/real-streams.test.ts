import { execFile } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { buildSync } from 'esbuild'

const root = join(__dirname, '../../..')
const folder = mkdtempSync(join(tmpdir(), 'polyfx-real-streams-'))
afterAll(() => rmSync(folder, { recursive: true }))

/** Runs a program in a process of its own, where an error that nothing hears is a crash. */
function run(name: string, entry: Parameters<typeof buildSync>[0]) {
  const outfile = join(folder, `${name}.mjs`)
  buildSync({ ...entry, outfile, tsconfig: join(root, 'tsconfig.json'), bundle: true, platform: 'node', format: 'esm' })
  return promisify(execFile)(process.execPath, [outfile], { timeout: 50_000 })
}

// `npm run check:packages` runs the same table on the newest Node.
test('real sources and sinks lose nothing, however they end', async () => {
  const { stdout } = await run('table', { entryPoints: [join(root, 'test/packaging/consumer/real-streams/main.mjs')] })
  expect(stdout).toMatch(/^\d{3} cases passed\n$/)
})

test('the error of a source that was never read is reported when the process exits', async () => {
  const contents = `
    import { createReadStream } from 'node:fs'
    import { IO } from 'polyfx/io'
    import { Stream } from 'polyfx/stream'
    Stream.from(IO, createReadStream(${JSON.stringify(join(folder, 'missing'))}))`
  expect((await run('unread', { stdin: { contents, resolveDir: root } })).stderr).toContain('ENOENT')
})

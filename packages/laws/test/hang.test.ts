import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { buildSync } from 'esbuild'

const [script] = buildSync({
  entryPoints: [join(__dirname, 'support/hang.ts')],
  bundle: true,
  platform: 'node',
  write: false,
}).outputFiles

test.each(['thread', 'microtasks'])('a check that hangs on the %s names its law and its inputs', async (loop) => {
  const child = spawn(process.execPath, ['-', loop], { stdio: ['pipe', 'ignore', 'pipe'], timeout: 50_000 })
  const closed = once(child, 'close')
  child.stdin.end(script!.text)
  let notice = ''
  // On a busy machine, a law that is only slow may be named first.
  for await (notice of createInterface(child.stderr)) if (/flatten.*with/.test(notice)) break
  child.kill('SIGKILL')
  await closed
  expect(notice).toMatch(/^polyfx\/laws: "Monad: flatten matches its derivation" has hung for 100 ms, with fa = F\./)
})

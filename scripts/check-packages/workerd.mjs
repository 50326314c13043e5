import assert from 'node:assert/strict'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import { withUpstream } from './hosts.mjs'
import { start } from './shell.mjs'

/** From this date on, a Promise resumes in the request that made it, so requests can wait for each other. */
const SHARING_DATE = '2024-10-14'
const AT_ONCE = 10

const config = (date, flags, port) => `using W = import "/workerd/workerd.capnp";
const config :W.Config = (
  services = [
    (name = "main", worker = (
      modules = [(name = "worker.js", esModule = embed "worker.js")],
      compatibilityDate = "${date}", compatibilityFlags = ${JSON.stringify(flags)}, globalOutbound = "upstream")),
    (name = "upstream", external = (address = "127.0.0.1:${port}", http = ()))],
  sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")]);`

async function serve(project, binary, date, flags, upstream) {
  writeFileSync(join(project, 'worker.capnp'), config(date, flags, upstream))
  const child = start(project, binary, 'serve', '--verbose', 'worker.capnp', '--control-fd=1')
  let log = ''
  child.stderr.on('data', (chunk) => (log += chunk))
  try {
    const [message] = await Promise.race([
      once(child.stdout, 'data'),
      once(child, 'close').then(() => assert.fail('It did not start')),
    ])
    const { port } = JSON.parse(String(message).split('\n')[0])
    for (const name of ['IO', 'PromiseK', 'ObservableK']) {
      for (const kind of date < SHARING_DATE ? ['own'] : ['own', 'shared']) {
        const get = async (_, id) => (await fetch(`http://127.0.0.1:${port}/${name}/${kind}/${id}`)).text()
        const replies = await Promise.all(Array.from({ length: AT_ONCE }, get))
        assert.deepEqual(replies, Array(AT_ONCE).fill('passed'), `${name}, ${kind} work: ${replies}`)
      }
    }
  } catch (error) {
    throw new Error(`With the date ${date} and the flags [${flags}]: ${error.message}\n${log.slice(0, 4000)}`, {
      cause: error,
    })
  } finally {
    child.kill('SIGKILL')
  }
}

/** Runs the programs on workerd, at load and in concurrent requests, under old and new compatibility dates. */
export async function checkWorkerd(project) {
  const { default: binary, compatibilityDate, version } = createRequire(join(project, 'package.json'))('workerd')
  const bundle = { absWorkingDir: project, entryPoints: ['host-worker.mjs'], bundle: true, format: 'esm' }
  buildSync({ ...bundle, outfile: 'worker.js' })
  // workerd refuses a date that is yet to come, and may itself be dated ahead.
  const newest = [compatibilityDate, new Date().toISOString().slice(0, 10)].sort()[0]
  const setups = [
    ['2022-01-31', []],
    ['2024-09-23', ['nodejs_compat']],
    [SHARING_DATE, []],
    [newest, []],
  ]
  await withUpstream(async (port) => {
    for (const [date, flags] of setups) await serve(project, binary, date, flags, port)
  })
  return `${version}: ${AT_ONCE} requests at once, with the dates ${setups.map(([date]) => date).join(', ')}`
}

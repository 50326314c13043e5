import assert from 'node:assert/strict'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { checkEndings } from './endings.mjs'
import { installed, run } from './shell.mjs'

/** The hosts that have processes, by the npm package of each, with the arguments that come before a script. */
export const hosts = { node: [], bun: ['--no-install'], deno: ['run', '--allow-all', '--quiet'] }

/** Calls `use` with the port of a server on this machine, which answers with the JSON `1` after a moment. */
export async function withUpstream(use) {
  const server = createServer((_, response) => {
    setTimeout(() => response.setHeader('content-type', 'application/json').end('1'), 5)
  })
  // On a busy machine, the timer that closes an idle connection can fire when a request is already on it.
  server.keepAliveTimeout = 0
  await once(server.listen(0, '127.0.0.1'), 'listening')
  try {
    return await use(server.address().port)
  } finally {
    server.close().closeAllConnections()
  }
}

/** Loads every entry on a host, runs the programs there, and ends a process in each way. */
export async function checkHost(project, name) {
  const command = [join(project, 'node_modules/.bin', name), ...hosts[name]]
  const summary = await run(project, ...command, 'main.mjs')
  assert.equal(await run(project, ...command, 'main.cjs'), summary)
  const programs = (port) => run(project, ...command, 'host-main.mjs', `http://127.0.0.1:${port}/`)
  assert.equal(await withUpstream(programs), 'passed')
  if (name === 'node') assert.match(await run(project, ...command, 'real-streams/main.mjs'), /^\d+ cases passed$/)
  const endings = await checkEndings(project, command, name)
  return `${/[\d.]+/.exec(await installed(project, name, '--version'))}: ${summary}; ${endings} ways to end a process`
}

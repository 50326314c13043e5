// Reads and writes real files, children, sockets and web streams, in every way that can end: `main.mjs [part of a name]`.
import assert from 'node:assert/strict'
import { makeIO } from 'polyfx/io'
import { particular } from './particular.mjs'
import { reading } from './reading.mjs'
import { sinks } from './sinks.mjs'
import { sources } from './sources.mjs'
import { leftovers, turn } from './support.mjs'
import { writing } from './writing.mjs'

const crossed = (verb, things, cases) =>
  Object.entries(things).flatMap(([thing, make]) =>
    Object.entries(cases).map(([name, run]) => [`${verb} ${thing}: ${name}`, (kit) => run(kit, make)]),
  )

const table = [...crossed('read', sources, reading), ...crossed('write', sinks, writing), ...Object.entries(particular)]

/** `F` has real timers. On `hurried`, the seconds that `writeTo` waits for a close pass in a few milliseconds. */
function makeKit() {
  const reported = []
  const reportError = (error) => void reported.push(error)
  const setTimer = (ms, task) => {
    const timer = setTimeout(task, Math.min(ms, 5))
    return () => clearTimeout(timer)
  }
  return { reported, F: makeIO({ reportError }), hurried: makeIO({ reportError, setTimer }) }
}

/** Rejects if the case crashes the process or hangs. */
function guarded(work) {
  let timer
  return new Promise((resolve, reject) => {
    process.removeAllListeners('uncaughtException').on('uncaughtException', reject)
    timer = setTimeout(reject, 20_000, new Error('It hangs.'))
    work().then(resolve, reject)
  }).finally(() => clearTimeout(timer))
}

let passed = 0
for (const [name, run] of table.filter(([name]) => name.includes(process.argv[2] ?? ''))) {
  const kit = makeKit()
  try {
    await guarded(async () => {
      const applies = (await run(kit)) !== false
      await turn()
      assert.deepEqual(kit.reported, [])
      if (applies) passed++
    })
  } catch (error) {
    console.error(`${name}\n`, error)
    process.exitCode = 1
  }
  for (const close of leftovers.splice(0).reverse()) close()
}
// What was made never to close would keep the process open.
process.stdout.write(`${passed} cases passed\n`, () => process.exit())

/**
 * The module that piscina runs in each thread, around the user's tasks. It is text, so that it comes through a
 * bundler whole. `protocol.ts` has the types of what it sends.
 */
export const THREAD_SOURCE = /* js */ `'use strict'
const { AsyncLocalStorage } = require('node:async_hooks')
const { setImmediate, setTimeout } = require('node:timers/promises')
const { pathToFileURL } = require('node:url')
const { types } = require('node:util')

const CLASSES = [AggregateError, EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError, DOMException]
const MAX_UNACKNOWLEDGED_BYTES = 2 ** 20
const handlers = new Map()
/** The task that the running code stems from. */
const origin = new AsyncLocalStorage()

exports.connect = (port) => {
  const crash = (error) => port.postMessage({ crash: packField(error), isLeftover: !!origin.getStore()?.hasEnded })
  for (const event of process.versions.bun ? ['uncaughtException', 'unhandledRejection'] : ['uncaughtException']) {
    process.on(event, (error) => process.listenerCount(event) === 1 && crash(error))
  }
  const { exit } = process
  process.exit = (...code) => {
    if (origin.getStore()?.hasEnded) throw new Error('WorkerPool: a task that had ended called process.exit')
    exit.apply(process, code)
  }
  forwardOutput(port)
}

exports.run = async ({ path, name, input }) => {
  const task = { hasEnded: false }
  try {
    if (!handlers.has(name)) handlers.set(name, await load(path, name))
    return await origin.run(task, handlers.get(name), input)
  } catch (error) {
    throw { thrown: pack(error, new Map()) }
  } finally {
    task.hasEnded = true
    // A rejection that it left behind comes to light now, before the pool can be released.
    await setImmediate()
  }
}

exports.finishWrites = async () => {
  while (process.getActiveResourcesInfo?.().some((type) => type.startsWith('FSReq'))) await setTimeout(2)
}

/** Node's own streams hold each write back until the last is acknowledged, and lose those if the thread is stopped. */
function forwardOutput(port) {
  const awaitingAnswer = []
  let unacknowledged = 0
  port.on('message', () => awaitingAnswer.shift()())
  for (const stream of ['stdout', 'stderr']) {
    const write = (chunk, encoding, done = typeof encoding === 'function' ? encoding : undefined) => {
      const bytes = new Uint8Array(Buffer.from(chunk, typeof encoding === 'string' ? encoding : undefined))
      const wantsAnswer = (unacknowledged += bytes.length) > MAX_UNACKNOWLEDGED_BYTES
      port.postMessage({ stream, bytes, wantsAnswer })
      if (wantsAnswer) {
        unacknowledged = 0
        awaitingAnswer.push(() => (done?.(null), process[stream].emit('drain')))
      } else if (done) process.nextTick(done, null)
      return !wantsAnswer
    }
    Object.assign(process[stream], { write, _write: write, _writev: undefined })
  }
}

async function load(path, name) {
  const find = (exported) => (Object.hasOwn(exported, name) ? exported[name] : undefined)
  let handler
  try {
    handler = await find(require(path))
  } catch {
    // It may be an ES module. If it is broken, the import says so.
  }
  if (typeof handler !== 'function') handler = await find(await import(pathToFileURL(path).href))
  if (typeof handler === 'function') return handler
  throw new TypeError('WorkerPool.run: ' + path + ' exports no function named ' + name)
}

function pack(value, seen) {
  if (seen.has(value)) return seen.get(value)
  const isError = types.isNativeError(value) || value instanceof Error
  if (!isError && !Array.isArray(value)) return { value }
  const packed = isError ? { base: CLASSES.find((base) => value instanceof base)?.name ?? 'Error', fields: [] } : {}
  seen.set(value, packed)
  if (!isError) return Object.assign(packed, { items: value.map((item) => packField(item, seen)) })
  // A class may keep these four on its prototype.
  for (const key of new Set(['name', 'message', 'stack', 'code', ...Object.getOwnPropertyNames(value)])) {
    try {
      const field = key in value && packField(value[key], seen)
      if (field) packed.fields.push([key, field, Object.prototype.propertyIsEnumerable.call(value, key)])
    } catch {
      // A getter that throws holds no plain data.
    }
  }
  return packed
}

/** As pack, but gives nothing for what cannot be copied. */
function packField(value, seen = new Map()) {
  try {
    const packed = pack(value, seen)
    return 'value' in packed ? structuredClone(packed) : packed
  } catch {
    return undefined
  }
}
`

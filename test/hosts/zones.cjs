// Runs the bundle on stdin under zone.js, and prints the zones in which the steps of each interpreter ran.
const { readFileSync } = require('node:fs')
const code = readFileSync(0, 'utf8')
// Without `process`, polyfx finds no AsyncLocalStorage, as in a browser.
const polyfx = new Function('globalThis', `return ${code}`)(
  process.argv[2] === 'without' ? Object.create(globalThis, { process: { value: undefined } }) : globalThis,
)
require('zone.js/node')
const { Zone } = globalThis

async function zonesOf(F) {
  const inZone = (name, act, spec) => Zone.root.fork({ name, ...spec }).run(act)
  const where = F.later(() => Zone.current.name)
  const spin = F.later(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2))
  const gate = await F.runPromise(polyfx.Deferred.make(F))
  const seen = {}

  const waiting = inZone('view', () => F.runPromise(F.parTupled(F.followedBy(gate.get, where), where)))
  inZone('other', () => F.runPromise(gate.complete(1)))
  seen.woken = await waiting

  const busy = F.tupled(
    F.sleep(1),
    F.traverse(Array(10).fill(spin), (step) => step),
    where,
  )
  seen.paused = await Promise.all(
    ['a', 'b'].map((name) => inZone(name, () => F.runPromise(F.map(busy, (all) => all[2])))),
  )

  const stop = new AbortController()
  const finalized = F.guarantee(
    F.never,
    F.map(where, (name) => (seen.cancelled = name)),
  )
  const ending = inZone('view', () => F.runOutcome(finalized, stop))
  inZone('other', () => stop.abort())
  await ending

  const entering = polyfx.within(F, (go) => inZone('inner', go), F.followedBy(F.sleep(1), where))
  seen.within = await inZone('view', () => F.runPromise(F.tupled(entering, where)))

  const tasks = []
  const onScheduleTask = (delegate, _, zone, task) => (tasks.push(task.source), delegate.scheduleTask(zone, task))
  await inZone('view', () => F.runPromise(busy), { onScheduleTask })
  seen.isPendingWhilePaused = tasks.includes('polyfx')

  let entries = 0
  const onInvoke = (delegate, _, ...call) => (entries++, delegate.invoke(...call))
  const crowd = await F.runPromise(polyfx.Deferred.make(F))
  const forks = F.traverse(Array(200).fill(0), () => F.fork(F.followedBy(F.cede, F.unit)))
  const forking = inZone('view', () => F.runPromise(F.followedBy(crowd.get, forks)), { onInvoke })
  F.runPromise(crowd.complete(1))
  await forking
  seen.entries = entries
  return seen
}

;(async () => {
  const all = {}
  for (const name of ['IO', 'PromiseK', 'ObservableK']) all[name] = await zonesOf(polyfx[name])
  console.log(JSON.stringify(all))
})()

// Runs programs under the fake timers of node:test and Sinon, which patch the real globals and so need a process of
// their own. It reads a bundle from stdin, and prints what it saw as JSON.
const { readFileSync } = require('node:fs')
const { mock } = require('node:test')
const { Script } = require('node:vm')
const sinon = require('@sinonjs/fake-timers')

const script = new Script(readFileSync(0, 'utf8'))
const { setImmediate, setTimeout } = globalThis
const realNow = performance.now.bind(performance)
// The scheduler's clock counts only the work of `busyFor`, so a stall of this process pauses nothing.
let worked = 0
Object.getPrototypeOf(performance).now = () => worked
const turn = () => new Promise((resolve) => setImmediate(resolve))

const kinds = {
  'node:test'() {
    mock.timers.enable()
    return { tick: (ms) => mock.timers.tick(ms), off: () => mock.timers.reset() }
  },
  Sinon() {
    const clock = sinon.install({ toNotFake: ['nextTick', 'queueMicrotask'] })
    return { tick: (ms) => clock.tick(ms), off: () => clock.uninstall() }
  },
}

function busyFor(ms) {
  for (const began = realNow(); realNow() - began < ms;);
  worked += ms
}

/** How many of 100 sleeps end after one tick. Starting them takes longer than a turn. */
async function fanOut(F, fake) {
  let woke = 0
  const sleeper = () =>
    F.map(
      F.followedBy(
        F.later(() => busyFor(0.1)),
        F.sleep(1000),
      ),
      () => woke++,
    )
  void F.runPromise(F.parTraverse(Array(100).fill(0), sleeper))
  fake.tick(1000)
  for (let i = 0; i < 200; i++) await turn()
  fake.off()
  return woke
}

/** How many slow steps a loop takes before a real timer stops it, up to 2000. */
async function stepsUntilTimer(F) {
  let [steps, hasFired] = [0, false]
  setTimeout(() => (hasFired = true), 1)
  const loop = F.defer(() =>
    hasFired || ++steps === 2000
      ? F.unit
      : F.followedBy(
          F.later(() => busyFor(1)),
          loop,
        ),
  )
  await F.runPromise(loop)
  return steps
}

const scenarios = {
  'on after loading': (load, on) => fanOut(load(), on()),
  'on before loading'(load, on) {
    const fake = on()
    return fanOut(load(), fake)
  },
  'on while the queue is paused'(load, on) {
    const F = load()
    void F.runPromise(F.traverse(Array(20).fill(0), () => F.later(() => busyFor(1))))
    return fanOut(F, on())
  },
  async 'off after loading under them'(load, on) {
    const fake = on()
    const F = load()
    fake.off()
    return (await stepsUntilTimer(F)) < 200
  },
  async 'on between a sleep and its cancel'(load, on) {
    const timers = () => process.getActiveResourcesInfo().filter((type) => type === 'Timeout').length
    const [F, controller, before] = [load(), new AbortController(), timers()]
    const outcome = F.runOutcome(F.sleep(60_000), { signal: controller.signal })
    const fake = on()
    controller.abort()
    await outcome
    fake.off()
    return timers() - before
  },
  async 'on, for the clocks'(load, on) {
    const [F, fake] = [load(), on()]
    const read = F.tupled(F.now, F.monotonic)
    const done = F.runPromise(F.tupled(read, F.sleep(5000), read))
    fake.tick(5000)
    const [before, , after] = await done
    fake.off()
    return after.map((time, index) => time - before[index])
  },
}

async function main() {
  const seen = {}
  for (const [title, scenario] of Object.entries(scenarios)) {
    seen[title] = []
    for (const name of ['IO', 'PromiseK', 'ObservableK']) {
      seen[title].push(await scenario(() => script.runInThisContext()[name], kinds[process.argv[2]]))
    }
  }
  console.log(JSON.stringify(seen))
}

void main()

// What a user's project does with polyfx, wherever it runs. `entries` maps the name of each entry to its exports.

function expectEqual(what, actual, expected) {
  if (actual !== expected) throw new Error(`${what}: expected ${expected}, but got ${actual}`)
}

exports.expectEqual = expectEqual

/** Doubles numbers in parallel, and cancels a wait that never ends. */
const program = (F, { polyfx: { TimeoutError }, 'polyfx/std': { Ref } }) =>
  F.fx(function* ($) {
    const doubled = yield* $(F.parTraverse([1, 2, 3], (n) => F.map(F.sleep(1), () => n * 2), { concurrency: 2 }))
    const state = yield* $(Ref.make(F, 'open'))
    const stuck = F.timeout(F.guarantee(F.never, state.set('closed')), 5)
    const timedOut = yield* $(F.handleErrorWith(stuck, (error) => F.of(error instanceof TimeoutError)))
    return `${doubled} ${timedOut} ${yield* $(state.get)}`
  })

/** Each branch keeps its own local across a wait, and an error has the frames of its blocks. */
function inContext(F, { polyfx: { fn }, 'polyfx/std': { Local } }) {
  const id = Local.make('none')
  const branch = (name) => id.provide(F, name, F.followedBy(F.sleep(1), id.get(F)))
  const inner = fn(F, function* innerBlock($) {
    yield* $(F.mapError(F.timeout(F.never, 1), () => new Error('late')))
  })
  const outer = fn(F, function* outerBlock($) {
    yield* $(F.parTupled(inner()))
  })
  const frames = F.handleError(outer(), ({ stack }) => /innerBlock[^]*outerBlock/.test(stack))
  return F.map(F.tupled(F.parTraverse(['a', 'b'], branch), id.get(F), frames), String)
}

/** Branches that each call `enterWith` keep their own store. The first use in a process takes a path of its own. */
async function checkStores(F, { 'polyfx/std': { within } }, { AsyncLocalStorage }) {
  const storage = new AsyncLocalStorage()
  const read = F.map(F.sleep(1), () => storage.getStore() ?? 'none')
  const enter = (name) => F.later(() => name && storage.enterWith(name))
  const branches = F.parTraverse(['', 'a', 'b', ''], (name) => F.followedBy(enter(name), read))
  const inside = within(F, (go) => storage.run('c', go), F.race(read, F.never))
  expectEqual('stores', String(await F.runPromise(F.tupled(branches, inside, read))), 'none,a,b,none,c,none')
}

const interpreters = { IO: 'polyfx/io', PromiseK: 'polyfx/promise', ObservableK: 'polyfx/rxjs' }

/** Runs the program on each interpreter among `entries`, and gives a summary. */
exports.runPrograms = async (entries) => {
  const present = Object.entries(interpreters).filter(([, entry]) => entry in entries)
  for (const [name, entry] of present) {
    const F = entries[entry][name]
    expectEqual(name, await F.runPromise(program(F, entries)), '2,4,6 true closed')
    expectEqual(`${name}'s context`, await F.runPromise(inContext(F, entries)), 'a,b,none,true')
    const hooks = globalThis.process?.getBuiltinModule('node:async_hooks')
    if (hooks) await checkStores(F, entries, hooks)
  }
  if ('polyfx/effect-ts' in entries) {
    const { fromEffect, toEffect } = entries['polyfx/effect-ts']
    const { IO } = entries['polyfx/io']
    const crossed = fromEffect(IO, toEffect(IO, program(IO, entries)))
    expectEqual('through Effect', await IO.runPromise(crossed), '2,4,6 true closed')
  }
  const { simulate } = entries['polyfx/testkit']
  const { outcome } = await simulate(entries['polyfx/io'].makeIO, (F) => program(F, entries))
  expectEqual('virtual time', outcome.value, '2,4,6 true closed')
  return `loaded ${Object.keys(entries).length} entries, ran on ${present.map(([name]) => name).join(', ')}`
}

/** `import` and `require` must give the very same objects, or `instanceof` would depend on the module system. */
exports.expectOneCopy = (imported, required) => {
  for (const [entry, exported] of Object.entries(required)) {
    if (Object.keys(exported).length === 0) throw new Error(`${entry} exports nothing`)
    for (const [name, value] of Object.entries(exported)) {
      if (imported[entry][name] !== value) throw new Error(`${entry}: import and require give different ${name}s`)
    }
  }
}

/** Declares the laws of Monad for IO, with a test runner's `test`. */
exports.declareLaws = (test, { 'polyfx/laws': { monadLaws, testLaws }, 'polyfx/io': { makeIO } }) =>
  testLaws(test, monadLaws({ make: makeIO }), { runs: 3 })

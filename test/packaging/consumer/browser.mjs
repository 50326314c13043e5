import required from './browser-entries.cjs'
import imported from './browser-entries.mjs'
import programs from './programs.cjs'

/** With no AsyncLocalStorage, `within` calls `enter` around each step, so a plain variable can be a context. */
async function checkWithin({ 'polyfx/io': { IO }, 'polyfx/std': { within } }) {
  let current = 'none'
  const enter = (name) => (go) => {
    const outer = current
    current = name
    go()
    current = outer
  }
  const read = IO.map(IO.sleep(1), () => current)
  const branches = IO.parTraverse(['a', 'b'], (name) => within(IO, enter(name), IO.timeout(read, 60_000)))
  programs.expectEqual('within', String(await IO.runPromise(IO.tupled(branches, read))), 'a,b,none')
}

programs.expectOneCopy(imported, required)
globalThis.checked = checkWithin(imported).then(() => programs.runPrograms(imported))

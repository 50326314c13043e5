import { availableParallelism } from 'node:os'

let free = availableParallelism()
const waiting = []

/** Runs `check` when a processor is free, and prints how it went. Gives whether it passed; a failure sets the exit code. */
export async function step(name, check) {
  if (free > 0) free--
  else await new Promise((resolve) => waiting.push(resolve))
  const start = performance.now()
  try {
    const note = await check()
    console.log(`✓ ${name} (${Math.round((performance.now() - start) / 1000)} s)${note ? `\n    ${note}` : ''}`)
    return true
  } catch (error) {
    console.log(`✗ ${name}\n${error.message.replace(/^/gm, '    ')}`)
    process.exitCode = 1
    return false
  } finally {
    const next = waiting.shift()
    if (next) next()
    else free++
  }
}

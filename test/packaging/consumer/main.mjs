import { IO } from 'polyfx/io'
import { runMain } from 'polyfx/node'
import required from './entries.cjs'
import imported from './entries.mjs'
import programs from './programs.cjs'

programs.expectOneCopy(imported, required)
const summary = IO.effect(() => programs.runPrograms(imported))
runMain(IO, IO.map(summary, console.log))

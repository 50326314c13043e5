import required from './browser-entries.cjs'
import imported from './browser-entries.mjs'
import programs from './programs.cjs'

programs.expectOneCopy(imported, required)
globalThis.checked = programs.runPrograms(imported)

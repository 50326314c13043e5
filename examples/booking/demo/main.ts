// `npm run example:booking` runs this. The library is in ../src/box-office.ts.
import { parseArgs } from 'node:util'
import { command } from '../../command/command.ts'
import { callers } from './callers.ts'
import { openTheatre } from './theatre.ts'

const help = `Usage: npm run example:booking

Calls one library from async/await, fp-ts, RxJS and Effect, and cancels it from each.`

async function main() {
  console.log('One library, in examples/booking/src/box-office.ts, and four kinds of caller')
  const log = (line: string) => console.log(`  ${line}`)
  for (const [name, caller] of Object.entries(callers)) {
    console.log(`\n${name}`)
    await caller(openTheatre(log), log)
  }
}

command(
  help,
  (args) => parseArgs({ args }),
  () => void main(),
)

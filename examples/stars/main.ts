// `npm start` runs this. The program itself is in top-repos.ts.
import { parseArgs } from 'node:util'
import * as Effect from 'effect/Effect'
import { toEffect } from 'polyfx/effect-ts'
import { command, interpreterFlag, interpreterNamed } from '../command/command'
import { type InterpreterName, interpreterOf, interpreters } from '../command/interpreters'
import { namesIn } from '../command/values'
import { startServer } from '../github/server'
import { demo } from './demo'

const help = `Usage: npm start -- [options]

Runs one program on each interpreter, and then as an Effect.

Options
  --interpreter NAME  ${namesIn(interpreters).join(', ')} (default: each in turn)`

function parse(args: string[]): InterpreterName | undefined {
  const { interpreter } = parseArgs({ args, options: interpreterFlag }).values
  return interpreter === undefined ? undefined : interpreterNamed(interpreter)
}

async function main(chosen: InterpreterName | undefined) {
  const server = await startServer({ latency: 40 })
  try {
    console.log(`One program, three interpreters, and a GitHub-shaped server at ${server.origin}`)

    for (const name of chosen ? [chosen] : namesIn(interpreters)) {
      const F = interpreterOf(name)
      console.log(`\n${interpreters[name]}`)
      await F.runPromise(demo(F, server, console.log))
    }

    console.log('\nAs an Effect, on its clock and scheduler')
    const F = interpreterOf(chosen ?? 'io')
    await Effect.runPromise(toEffect(F, demo(F, server, console.log)))

    console.log('\nRead the program in examples/stars/top-repos.ts, or try `npm run example:web`.')
  } finally {
    await server.close()
  }
}

command(help, parse, (chosen) => void main(chosen))

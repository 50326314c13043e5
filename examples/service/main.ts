// `npm run example:service` runs this. The modules are put together in service.ts.
import { runMain } from 'polyfx/node'
import { command } from '../command/command'
import { interpreterOf } from '../command/interpreters'
import { help, parse } from './flags'
import { logFatal } from './log'
import { service } from './service'
import { printSpans } from './tracing'

const welcome = (address: string) => `Listening on ${address}. Try:
  curl ${address}/orders -H 'content-type: application/json' \\
    -d '{"id": "1", "customer": "me", "lines": [{"item": "tea", "quantity": 2}]}'
  curl ${address}/orders`

command(help, parse, ({ interpreter, trace, settings }) => {
  if (trace) printSpans()
  const F = interpreterOf(interpreter)
  const serve = (address: string) =>
    F.followedBy(
      F.later(() => console.log(welcome(address))),
      F.never,
    )
  const program = service(F, settings).use(({ server }) => serve(server))
  // Each step of the shutdown has a limit of its own. This last one comes before a supervisor's usual 30 seconds.
  runMain(F, program, { dumpOn: 'SIGUSR2', graceMs: 28_000, onError: logFatal })
})

// A process that ends in some way: `host-process.mjs <scenario> <file>`. It says what it does on stderr.
import { createWriteStream } from 'node:fs'
import { IO } from 'polyfx/io'
import { runMain } from 'polyfx/node'

const [scenario, file] = process.argv.slice(2)
const say = (line) => IO.later(() => console.error(line))
const flood = () => {
  for (let row = 0; row < 2000; row++) console.log('x'.repeat(999))
}
const forGood = (act) => IO.followedBy(IO.later(act), IO.never)

const scenarios = {
  waits: IO.never,
  throws: forGood(() => setTimeout(() => JSON.parse(''))),
  rejects: forGood(() => void Promise.reject(new Error('stray'))),
  logs: IO.forever(IO.map(IO.sleep(1), () => console.log('row'))),
  floods: IO.later(flood),
  floodsAndStrays: IO.later(
    () => (flood(), setInterval(() => undefined, 1000), process.on('exit', () => console.error('exiting'))),
  ),
  writes: IO.later(() => createWriteStream(file).end('audit line')),
  failsToRelease: IO.guarantee(IO.never, IO.throwError(new Error('release failed'))),
}

const release = IO.tupled(say('releasing'), IO.sleep(100), say('released'))
runMain(IO, IO.guarantee(IO.followedBy(say('ready'), scenarios[scenario]), release))

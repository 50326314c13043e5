/* A script that never ends: it checks a `flatten` that loops on the thread, or on microtasks. */
import { IO, makeIO } from 'polyfx/io'
import { checkLaws, monadLaws } from 'polyfx/laws'

const spin = IO.later(() => {
  for (;;);
})
const starve = IO.effect(async () => {
  for (;;) await undefined
})

const flatten = () => (process.argv[2] === 'thread' ? spin : starve) as never
const laws = monadLaws({ make: (runtime) => ({ ...makeIO(runtime), flatten }) })
void checkLaws(
  laws.filter(({ name }) => /left identity|flatten/.test(name)),
  { hungAfter: 100, runs: 1 },
)

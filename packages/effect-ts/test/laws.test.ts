import { fromEffect, toEffect } from 'polyfx/effect-ts'
import { checkLaws, concurrentLaws, stdLaws } from 'polyfx/laws'
import type { Fx } from '../../../test/support/harness'
import { type Make, onEachInterpreter } from '../../../test/support/interpreters'

onEachInterpreter('the bridge to Effect', (make) => {
  // Each program runs in a real Effect fiber, whose Clock, Random and scheduler are the law kit's virtual ones.
  test('keeps every law of Concurrent, and leaks nothing of std', async () => {
    let host = make()
    const remembering: Make = (runtime) => (host = make(runtime))
    const subject = { F: host, make: remembering, lower: (fa: Fx<unknown>) => fromEffect(host, toEffect(host, fa)) }
    const laws = [...concurrentLaws(subject), ...stdLaws(subject)]
    expect((await checkLaws(laws, { runs: 2 })).failures.join('\n')).toBe('')
  }, 180_000)
})

import { fromEffect, toEffect } from 'polyfx/effect-ts'
import { checkLaws, concurrentLaws } from 'polyfx/laws'
import { type Make, onEachInterpreter } from '../../../test/support/interpreters'

onEachInterpreter('the bridge to Effect', (make) => {
  // Each program runs in a real Effect fiber, whose Clock, Random and scheduler are the law kit's virtual ones.
  test('keeps every law of Concurrent', async () => {
    let host = make()
    const remembering: Make = (runtime) => (host = make(runtime))
    const laws = concurrentLaws({ F: host, make: remembering, lower: (fa) => fromEffect(host, toEffect(host, fa)) })
    expect((await checkLaws(laws, { runs: 3 })).failures.join('\n')).toBe('')
  }, 180_000)
})

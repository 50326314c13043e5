import { fn } from 'polyfx'
import { completed } from '../support/harness'
import { onEachInstance } from '../support/instances'

onEachInstance('a block', ({ F, make, lower }) => {
  it('leaves its generator function as it was', async () => {
    const body = (() => function* () {})()
    const before = Object.getOwnPropertyDescriptors(body)
    await make().runPromise(lower(F.tupled(F.fx(body), fn(F, body)())))
    expect(body.prototype).toBe(before.prototype?.value)
    expect(Reflect.ownKeys(body)).toEqual(Reflect.ownKeys(before))
  })

  it('that drives another generator by hand is sent only results, also when an error is handled under it', async () => {
    const sent: unknown[] = []
    const block = F.fx(function* ($) {
      const inner = (function* () {
        return yield* $(F.handleError(F.throwError(new Error('no')), () => 'ok'))
      })()
      let step = inner.next()
      while (!step.done) step = inner.next((sent[sent.length] = yield step.value))
      return step.value
    })
    expect([await make().runPromise(lower(block)), sent]).toEqual(['ok', ['ok']])
  })

  it('reports a throw in `finally` after a Left, also if that has set off a cancel', async () => {
    const [reported, stop] = [[] as unknown[], new AbortController()]
    const refused = { _tag: 'Left', left: 'refused' } as const
    const cleanUp = () => {
      stop.abort()
      throw 'clean-up failed'
    }
    const block = F.fxEither(function* ($) {
      try {
        yield* $.either(refused)
      } finally {
        cleanUp()
      }
    })
    const outcome = await make({ reportError: (error) => reported.push(error) }).runOutcome(lower(block), stop)
    expect([outcome, reported]).toEqual([completed(refused), ['clean-up failed']])
  })
})

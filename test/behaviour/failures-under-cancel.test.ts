import * as E from 'fp-ts/Either'
import { cancelled, completed, failed, harness } from '../support/harness'
import { onEachInterpreter } from '../support/interpreters'

onEachInterpreter('a failure that meets a cancel', (make) => {
  const { F, log, note, failAfter, run } = harness(make)

  it('is reported by onError if the cancel was pending', async () => {
    const failing = F.uncancellable(() => failAfter(10, 'boom'))
    expect(await run(F.onError(failing, note), { cancelAt: 5 })).toMatchObject({
      outcome: cancelled,
      reported: ['boom'],
    })
    expect(log).toEqual([])
  })

  it('is reported by onError if the cancel stops the hook, and not otherwise', async () => {
    const program = F.onError(failAfter(2, 'boom'), () => F.sleep(10))
    expect(await run(program, { cancelAt: 1 })).toMatchObject({ outcome: cancelled, reported: [] })
    expect(await run(program, { cancelAt: 5 })).toMatchObject({ outcome: cancelled, reported: ['boom'] })
    expect(await run(program)).toMatchObject({ outcome: failed('boom'), reported: [] })
  })

  it('is reported by asyncF if its registration is cancelled, where cancellableF keeps the result', async () => {
    const failing = F.asyncF((callback) => (callback(E.left('boom')), F.sleep(10)))
    expect(await run(failing, { cancelAt: 5 })).toMatchObject({ outcome: cancelled, reported: ['boom'] })
    const keeping = F.cancellableF((callback) => (callback(E.right(1)), F.as(F.sleep(10), F.unit)))
    expect(await run(keeping, { cancelAt: 5 })).toMatchObject({ outcome: completed(1), reported: [] })
  })
})

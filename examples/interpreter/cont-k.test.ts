import { concurrentEffectLaws, testLaws } from 'polyfx/laws'
import { ContK, makeContK } from './cont-k'

testLaws(test, concurrentEffectLaws({ make: makeContK }), { runs: 10 })

test('on the real runtime, a timeout ends a busy loop and releases what it held', async () => {
  const released: string[] = []
  const busy = ContK.bracket(
    ContK.of('file'),
    () => ContK.forever(ContK.unit),
    (name) => ContK.later(() => released.push(name)),
  )
  await expect(ContK.runPromise(ContK.timeout(busy, 5))).rejects.toMatchObject({ name: 'TimeoutError' })
  expect(released).toEqual(['file'])
})

test('a callback that returns no effect is a failure that says so', async () => {
  const program = ContK.chain(ContK.unit, () => Promise.resolve(1) as never)
  await expect(ContK.runPromise(program)).rejects.toThrow('Expected an effect of ContK, but got [object Promise]')
})

import { makeBracket, Outcome } from 'polyfx'
import { Resource } from 'polyfx/std'
import { type Fx, harness } from '../../../../test/support/harness'
import { type AnyF, onEachInterpreter } from '../../../../test/support/interpreters'
import { ledger } from './ledger'

onEachInterpreter('releasing by hand', (make) => {
  const reported: unknown[] = []
  const F = make({ reportError: (error) => reported.push(error) })
  beforeEach(() => void (reported.length = 0))

  /** Acquires, and gives the plain way to release and the one that takes an outcome. */
  const ways = {
    allocate: async (resource: Resource<AnyF, unknown>) => {
      const { release, releaseCase } = await F.runPromise(resource.allocate)
      return {
        close: () => F.runPromise(release),
        closeCase: (end: Outcome<unknown>) => F.runPromise(releaseCase(end)),
      }
    },
    open: (resource: Resource<AnyF, unknown>) => Resource.open(F, resource),
  }

  describe.each(['allocate', 'open'] as const)('after %s', (way) => {
    it('releases when told to, as after a success, and only once', async () => {
      const { resource, events } = ledger(F)
      const { close, closeCase } = await ways[way](resource('a'))
      expect(events).toEqual(['+a'])
      await Promise.all([close(), close(), closeCase(Outcome.cancelled)])
      expect(events).toEqual(['+a', '-a Completed'])
    })

    it.each([Outcome.failed('boom'), Outcome.cancelled])(
      'tells each release $_tag, and reports its error',
      async (end) => {
        const { resource, events } = ledger(F)
        const { closeCase } = await ways[way](resource('a').chain(() => resource('b', { releaseFails: true })))
        await expect(closeCase(end)).resolves.toBeUndefined()
        expect([events, reported]).toEqual([['+a', '+b', `-b ${end._tag}`, `-a ${end._tag}`], ['release b']])
      },
    )

    it('rolls back and fails if it is given no outcome', async () => {
      const { resource, events } = ledger(F)
      const { closeCase } = await ways[way](resource('a'))
      await expect(closeCase(new Error('boom') as never)).rejects.toThrow(/Case: expected an Outcome/)
      expect(events).toEqual(['+a', '-a Failed'])
    })
  })
})

onEachInterpreter('an effect that takes a pending cancel as a mask ends', (make) => {
  const { F, log, note, run } = harness(make)
  const { URI, of, chain, throwError, handleErrorWith, onCancel, reportError } = F
  const G = makeBracket<AnyF>({
    ...{ URI, of, chain, throwError, handleErrorWith, onCancel, reportError },
    map: F.map,
    uncancellable: (body) => chain(F.uncancellable(body), of),
  })
  const slow: Fx<void> = F.uncancellable(() => F.sleep(10))

  it.each(['make', 'cancellable'] as const)('loses no release of Resource.%s', async (form) => {
    await run(
      Resource[form](G, slow, () => note('released')).use(() => F.never),
      { cancelAt: 5 },
    )
    expect(log).toEqual(['released'])
  })
})

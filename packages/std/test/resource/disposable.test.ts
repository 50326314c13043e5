import { getEventListeners } from 'node:events'
import { Resource } from 'polyfx/std'
import { onEachInterpreter } from '../../../../test/support/interpreters'
import { ledger } from './ledger'

onEachInterpreter('Resource and the dispose protocol', (make) => {
  describe('fromDisposable', () => {
    it('calls Symbol.dispose as a method', async () => {
      const F = make()
      const handle = {
        open: true,
        [Symbol.dispose]() {
          this.open = false
        },
      }
      const during = await F.runPromise(Resource.fromDisposable(F, F.of(handle)).use(({ open }) => F.of(open)))
      expect([during, handle.open]).toEqual([true, false])
    })

    it('prefers Symbol.asyncDispose, and waits for it, also after a cancel', async () => {
      const F = make()
      const calls: string[] = []
      const handle = {
        [Symbol.dispose]: () => void calls.push('sync'),
        [Symbol.asyncDispose]: () => new Promise(setImmediate).then(() => void calls.push('async')),
      }
      const controller = new AbortController()
      const program = Resource.fromDisposable(F, F.of(handle)).use(() => F.async(() => controller.abort()))
      expect(await F.runOutcome(program, controller)).toEqual({ _tag: 'Cancelled' })
      expect(calls).toEqual(['async'])
    })

    it('fails with a rejection of the disposal', async () => {
      const F = make()
      const handle = { [Symbol.asyncDispose]: () => Promise.reject('stuck') }
      await expect(F.runPromise(Resource.fromDisposable(F, F.of(handle)).use(() => F.unit))).rejects.toBe('stuck')
    })

    it.each([{ close() {} }, null])('refuses %p before the use', async (value) => {
      const F = make()
      const use = jest.fn(F.of)
      await expect(F.runPromise(Resource.fromDisposable(F, F.of(value as never)).use(use))).rejects.toThrow(
        /^Resource.fromDisposable: expected something with Symbol.dispose/,
      )
      expect(use).not.toHaveBeenCalled()
    })
  })

  describe('open', () => {
    it('is held by await using', async () => {
      const F = make()
      const { resource, events } = ledger(F)
      {
        await using a = await Resource.open(F, resource('a'))
        await using b = await Resource.open(F, resource('b'))
        events.push(a.value + b.value)
      }
      expect(events).toEqual(['+a', '+b', 'ab', '-b Completed', '-a Completed'])
    })

    it('closes once, and gives every caller the failure of the release', async () => {
      const F = make()
      const { resource, events } = ledger(F)
      const { close } = await Resource.open(F, resource('a', { releaseFails: true }))
      await expect(close()).rejects.toBe('release a')
      await expect(close()).rejects.toBe('release a')
      expect(events).toEqual(['+a', '-a Completed'])
    })

    it('rejects with nothing held when acquiring fails or is aborted', async () => {
      const F = make()
      const { resource, events } = ledger(F)
      const controller = new AbortController()
      const failing = resource('a').chain(() => resource('b', { acquireFails: true }))
      const abort = F.async(() => controller.abort('stop'))
      const aborted = resource('c').chain(() => Resource.lift(F, abort))
      await expect(Resource.open(F, failing)).rejects.toBe('acquire b')
      await expect(Resource.open(F, aborted, controller)).rejects.toBe('stop')
      expect(events).toEqual(['+a', '-a Failed', '+c', '-c Cancelled'])
    })

    it('stays open when the signal is aborted later, and leaves no listener', async () => {
      const F = make()
      const { resource, events } = ledger(F)
      const controller = new AbortController()
      const opened = await Resource.open(F, resource('a'), controller)
      controller.abort()
      await new Promise(setImmediate)
      expect(events).toEqual(['+a'])
      await opened.close()
      expect(events).toEqual(['+a', '-a Completed'])
      expect(getEventListeners(controller.signal, 'abort')).toEqual([])
    })

    it('does not report the failure of a background fiber that is joined later', async () => {
      const reportError = jest.fn()
      const F = make({ reportError })
      const opened = await Resource.open(F, Resource.background(F, F.throwError('boom')))
      await new Promise(setImmediate)
      await expect(F.runPromise(opened.value.join)).rejects.toBe('boom')
      await opened.close()
      expect(reportError).not.toHaveBeenCalled()
    })

    it('rejects what is not a Resource', async () => {
      const F = make()
      await expect(Resource.open(F, F.unit as never)).rejects.toThrow(/^Resource.open: expected a Resource/)
    })
  })
})

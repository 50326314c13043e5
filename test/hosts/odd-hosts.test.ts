// Hosts in miniature. check:packages runs the real workerd, Deno and Bun.
import { runInNewContext } from 'node:vm'
import type { ConcurrentEffect } from 'polyfx'
import type { AnyF } from '../support/interpreters'
import { bundle, names } from './bundle'

const code = bundle()
const load = (globals: object) =>
  runInNewContext(code, { setTimeout, clearTimeout, performance, AbortController, console, ...globals })

/** Whether a timer gets in while `step` repeats. The loop is bounded, so that a fault is no hang. */
function fairnessOf(F: ConcurrentEffect<AnyF>, step = F.unit) {
  const loop = (left: number): typeof step => (left === 0 ? F.unit : F.chain(step, () => loop(left - 1)))
  return F.runPromise(F.timeoutTo(F.as(loop(20_000_000), 'starved' as string), 1, F.of('fair')))
}

const asMicrotask = (task: () => void) => void Promise.resolve().then(task)
const frozen = { now: () => 0 }

/** Like workerd: a timer belongs to the request whose event set it, and is dropped when that has been answered. */
function miniWorkerd() {
  let current: { name: string; isOver: boolean } | undefined
  const globals = {
    WebSocketPair: class {},
    performance: frozen,
    setTimeout(task: () => void, ms?: number) {
      const request = current
      if (!request) throw new Error('Disallowed operation called within global scope')
      return setTimeout(() => {
        current = request
        if (!request.isOver) task()
      }, ms)
    },
  }
  async function request<A>(name: string, handle: () => Promise<A>) {
    await new Promise(setImmediate)
    const own = { name, isOver: false }
    current = own
    return handle().finally(() => (own.isOver = true))
  }
  return { polyfx: load(globals), request, whose: () => current?.name }
}

describe.each(names)('%s', (name) => {
  test.each([
    ['setImmediate is a microtask', { setImmediate: asMicrotask }],
    [
      "Node's setImmediate has been swapped for one",
      {
        process: {
          getBuiltinModule: (id: string) => (id === 'node:timers' ? { setImmediate: asMicrotask } : undefined),
        },
      },
    ],
    ['the clock stands still', { performance: frozen }],
  ])('a busy program is fair where %s', async (_, globals) => {
    expect(await fairnessOf(load(globals)[name])).toBe('fair')
  })

  describe('on a host like workerd', () => {
    const work = (F: ConcurrentEffect<AnyF>, steps: number) => F.traverse(Array(steps).fill(0), () => F.cede)

    test('a long program runs at load, where there are no timers', async () => {
      const F = miniWorkerd().polyfx[name]
      expect(await F.runPromise(work(F, 20_000))).toHaveLength(20_000)
    })

    test('a signal cancels a run, though its listeners get no `this`', async () => {
      const F = miniWorkerd().polyfx[name]
      const { signal } = new AbortController()
      const listen = jest.spyOn(signal, 'addEventListener')
      const outcome = F.runOutcome(F.never, { signal })
      const listener = listen.mock.calls[0]?.[1] as () => void
      listener()
      expect((await outcome)._tag).toBe('Cancelled')
    })

    test('a busy program is fair', async () => {
      const { polyfx, request } = miniWorkerd()
      const F = polyfx[name]
      for (const step of [F.unit, F.effect(async () => undefined)]) {
        expect(await request('a', () => fairnessOf(F, step))).toBe('fair')
      }
    })

    test("the fibers of a request never run in another's turn, nor end with it", async () => {
      const { polyfx, request, whose } = miniWorkerd()
      const F = polyfx[name]
      const program = F.parTraverse([1, 2], () => F.map(work(F, 15_000), whose))
      const seen = await Promise.all(['a', 'b', 'c'].map((id) => request(id, () => F.runPromise(program))))
      expect(seen.map(String)).toEqual(['a,a', 'b,b', 'c,c'])
    })
  })
})

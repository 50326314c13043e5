import { readFileSync } from 'node:fs'
import { fn, Outcome } from 'polyfx'
import { Deferred, dumpFibers, Semaphore } from 'polyfx/std'
import { cancelEverywhere, runVirtual } from 'polyfx/testkit'
import { collectUntil, type Fx, nextTurn } from '../support/harness'
import { onEachInstance } from '../support/instances'
import type { AnyF } from '../support/interpreters'
import { marksIn } from '../support/marks'

const marks = marksIn(readFileSync(__filename, 'utf8'), __filename)

onEachInstance('a dump of the fibers', ({ F, make, lower }) => {
  const run = <A>(fa: Fx<A>) => runVirtual(make, () => lower(fa))

  it('has the id, parent, state, wait and lines of each, and disturbs none', async () => {
    const nap = fn(F, function* nap($) {
      return yield* $(F.as(F.sleep(10), 'rested')) // at nap
    })
    const worker = F.fx(function* ($) {
      return yield* $(nap()) // at worker
    })
    const [dump, result] = await run(
      F.fx(function* ($) {
        const fiber = yield* $(F.fork(F.timeout(worker, 100)))
        yield* $(F.tupled(F.fork(F.unit), F.sleep(1), F.fork(F.never)))
        const dump = yield* $(dumpFibers(F)) // at main
        return [dump, yield* $(fiber.join)] as const
      }),
    )
    const seen = dump.map((f) => ({ ...f, frames: marks(f.frames.map((frame) => `  at ${frame}`).join('\n')) }))
    expect(seen).toEqual([
      { id: 1, parent: undefined, state: 'running', waitsOn: undefined, frames: ['main'] },
      { id: 2, parent: 1, state: 'waiting', waitsOn: 'timeout', frames: [] },
      { id: 4, parent: 2, state: 'waiting', waitsOn: 'sleep', frames: ['nap', 'worker'] },
      { id: 5, parent: 1, state: 'ready', waitsOn: undefined, frames: [] },
    ])
    expect(result).toBe('rested')
  })

  it('names each kind of wait', async () => {
    const kept: unknown[] = []
    const dump = await run(
      F.fx(function* ($) {
        const gate = yield* $(Deferred.make<AnyF, void>(F))
        const stubborn = yield* $(F.fork(F.uncancellable(() => gate.get)))
        const waits = [
          F.never,
          F.effect(() => new Promise(() => {})),
          F.async(() => {}),
          stubborn.join,
          stubborn.cancel,
        ]
        kept.push(yield* $(F.traverse<Fx<unknown>, unknown>(waits, F.fork)))
        return yield* $(F.followedBy(F.sleep(1), dumpFibers(F)))
      }),
    )
    const names = ['Deferred.get', 'never', 'effect', 'a callback', 'Fiber.join', 'Fiber.cancel']
    expect(dump.slice(1).map(({ waitsOn }) => waitsOn)).toEqual(names)
  })

  it('prints fibers that are alike as one', async () => {
    const pool = F.parTraverse(Array(8).fill(10), F.sleep)
    const dump = await run(F.followedBy(F.tupled(F.fork(pool), F.sleep(1)), dumpFibers(F)))
    expect(String(dump).split('\n')).toEqual([
      'Fiber 1 (main): running',
      'Fiber 2 (from 1): waiting on parTraverse',
      'Fibers 3, 4, 5, 6, 7 and 3 more (from 2): waiting on sleep',
    ])
  })

  it('is in a StuckError, which so names both lines of a deadlock', async () => {
    const program = F.chain(F.tupled(Semaphore.make(F, 1), Semaphore.make(F, 1)), ([a, b]) => {
      const one = F.fx(function* ($) {
        yield* $(F.tupled(a.acquire, F.sleep(1)))
        yield* $(b.acquire) // at one
      })
      const other = F.fx(function* ($) {
        yield* $(F.tupled(b.acquire, F.sleep(1)))
        yield* $(a.acquire) // at other
      })
      return F.parTupled(one, other)
    })
    const { name, message } = await run(program).catch((error) => error)
    expect([name, marks(message)]).toEqual(['StuckError', ['one', 'other']])
    expect(message.match(/waiting on Semaphore.acquire/g)).toHaveLength(2)
  })

  it('is in the error of cancelEverywhere, which so names the step that leaked', async () => {
    const search = cancelEverywhere(make, () => {
      let open = 0
      const program = F.fx(function* ($) {
        yield* $(F.sleep(1))
        yield* $(F.later(() => open++)) // at leak
        yield* $.guarantee(F.later(() => open--))
      })
      return { program: lower(program), invariant: () => open === 0 }
    })
    expect(marks((await search.catch((error) => error)).message)).toEqual(['leak'])
  })

  it('has the children that outlive a parent which was waiting for them', async () => {
    const leaving = F.wait<void>((waiter, supervisor) => {
      const onExit = { isAwaited: true, resume: () => undefined }
      for (const ms of [1, 10, 20]) supervisor.spawn(F.timeout(F.sleep(ms), 100), onExit)
      waiter.resume(Outcome.completed(undefined))
    })
    const ids = F.map(dumpFibers(F), (dump) => dump.map(({ id }) => id))
    const after = (ms: number) => F.followedBy(F.sleep(ms), ids)
    expect(await run(F.followedBy(F.fork(leaving), F.tupled(after(5), after(10), after(10))))).toEqual([
      [1, 4, 5, 7, 8],
      [1, 5, 8],
      [1],
    ])
  })

  it('keeps no finished or abandoned fiber alive, and loses no live one', async () => {
    const held: WeakRef<object>[] = []
    const holding = fn(F, function* ($, wait: Fx<unknown>) {
      const payload = {}
      held.push(new WeakRef(payload))
      yield* $(wait)
      return payload
    })
    const collect = F.effect(() => collectUntil(() => held.slice(0, 3).every((ref) => !ref.deref())))
    const program = F.fx(function* ($) {
      const gate = yield* $(Deferred.make<AnyF, void>(F))
      const waits = [F.effect(nextTurn), F.never, F.race(F.never, F.never), gate.get]
      yield* $(F.traverse<Fx<unknown>, void>(waits, (wait) => F.asUnit(F.fork(holding(wait)))))
      yield* $(F.tupled(collect, collect))
      const dump = yield* $(dumpFibers(F))
      const alive = held.map((ref) => ref.deref() !== undefined)
      yield* $(gate.complete(undefined))
      return [alive, dump.map(({ waitsOn }) => waitsOn)]
    })
    expect(await make().runPromise(lower(program))).toEqual([
      [false, false, false, true],
      [undefined, 'Deferred.get'],
    ])
  })
})

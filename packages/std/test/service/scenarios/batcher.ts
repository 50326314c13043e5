import { Batcher } from 'polyfx/std'
import { type Fx, type Play, stage, type Timing } from './stage'

export const batcher =
  (options: { maxSize: number; waitMs: number }, calls: Array<Timing & { readonly key: string }>): Play =>
  (F, context) => {
    const { must, faulty, caller, together, noneHidden, noTimerLeft } = stage(F, context)
    const read = faulty('read', (keys: string[]) =>
      F.as(
        F.sleep(2),
        keys.map((key) => `${key}!`),
      ),
    )
    let running = 0
    const load = (keys: string[]): Fx<string[]> => {
      must(keys.length > 0 && keys.length <= options.maxSize, 'a load has some keys, and at most maxSize')
      must(new Set(keys).size === keys.length, 'a load has each key once')
      return F.bracket(
        F.later(() => running++),
        () => read(keys),
        () => F.map(F.sleep(1), () => running--),
      )
    }
    return F.map(Batcher.make(F, { load, ...options }), ({ get }) => {
      const ask = (key: string): Fx => F.map(get(key), (value) => must(value === `${key}!`, 'each gets its own value'))
      return {
        program: together(calls.map((call) => caller(call, ask(call.key)))),
        invariant: () => (must(running === 0, 'no load outlives its callers'), noneHidden(), noTimerLeft(), ask('z')),
      }
    })
  }

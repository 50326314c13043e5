import type { Kind } from '@polyfx/functor'
import { putBackOf, type Queue, QueueShutdownError, repeat, type Resource, type Schedule } from '@polyfx/std'
import { badFunction, expected, returned } from '../core/checks'
import type { Plan } from '../core/machine'
import { SKIP, Stage } from '../core/parts'
import { failing, suspend } from '../core/plans'
import type { Page } from '../options'
import { fromIterable } from './iterables'
import { produce } from './produce'

/** See `Stream.unfold`. */
export const unfold = <F, S>(seed: S, f: (state: S) => Kind<F, readonly [unknown, S] | undefined>): Plan<F> =>
  badFunction('unfold', f) ?? {
    open: (run, out) => {
      let state = seed
      const stepped = new Stage(out, (step: readonly [unknown, S] | undefined) => {
        if (step === undefined) return (run.pop(), SKIP)
        if (!Array.isArray(step) || step.length !== 2) throw expected('unfold', '[item, next] or undefined', step)
        state = step[1]
        return step[0]
      })
      run.push(out, () => run.await(returned(run.F, 'unfold', f, f(state)), stepped))
    },
  }

/** See `Stream.paginate`. */
export const paginate = <F, S>(first: S, f: (cursor: S) => Kind<F, Page<unknown, S>>): Plan<F> =>
  badFunction('paginate', f) ?? {
    open: (run, out) => {
      let cursor = first
      const fetched = new Stage(out, (page: Page<unknown, S> | undefined) => {
        if (typeof page?.items?.[Symbol.iterator] !== 'function') {
          throw expected('paginate', 'a page like { items, next }, whose items are iterable', page)
        }
        // With a misspelt `next` the stream would end after one page, in silence.
        if (!('next' in page)) {
          throw new TypeError(
            'Stream.paginate: a page has no `next`. Give the next cursor, or `next: null` on the last page.',
          )
        }
        if (page.next === undefined || page.next === null) run.pop()
        else cursor = page.next
        return run.start(fromIterable(page.items), out)
      })
      run.push(out, () => run.await(returned(run.F, 'paginate', f, f(cursor)), fetched))
    },
  }

/** See `Stream.fromResource`. */
export const fromResource = <F>(resource: Resource<F, unknown>): Plan<F> => ({
  open: (run, out) => {
    // `map` is no cancel point, so what was acquired always reaches the stack.
    const acquiring = run.F.map(resource.allocate, ({ value, releaseCase }) => (run.guard(out, releaseCase), value))
    run.await(acquiring, out)
  },
})

/** See `Stream.fromQueue`. It takes one item at a time, as any more would be lost if the stream stopped. */
export const fromQueue = <F>({ take }: Pick<Queue<F, unknown>, 'take'>): Plan<F> => ({
  open: (run, out) => {
    const { F } = run
    const putBack = putBackOf(take)
    const taken = putBack ? F.map(take, (item) => ((run.putBack = () => putBack(item)), item)) : take
    const taking = F.handleErrorWith(taken, (error) =>
      error instanceof QueueShutdownError ? F.of((run.pop(), SKIP)) : F.throwError(error),
    )
    run.push(out, () => run.await(taking, out))
  },
})

/** See `Stream.fromSchedule`. */
export function fromSchedule<F>(schedule: Schedule<unknown, unknown>): Plan<F> {
  if (typeof schedule?.jittered !== 'function') return failing(expected('fromSchedule', 'a Schedule', schedule))
  return suspend(({ F }) =>
    produce('Stream.fromSchedule', (emit) => {
      let output: unknown = SKIP
      const tick = F.defer(() => (output === SKIP ? F.unit : emit(output)))
      const noted = schedule.map((latest) => (output = latest))
      return repeat(F, tick, noted)
    }),
  )
}

/*
 * The structures of std, run on the instance and cancelled before every step. Those that hand something out of a
 * wait need polyfx's cancel points: nothing else could tell them that the thing was dropped on its way.
 */
import type { Concurrent } from '@polyfx/concurrent'
import type { Bracket } from '@polyfx/monad-error'
import type { U } from '../erased'
import { type Claim, stating } from './equation'

const resource = stating<Bracket<U>>('Resource')
const resources = stating<Concurrent<U>>('Resource')
const semaphore = stating<Concurrent<U>>('Semaphore')
const queue = stating<Concurrent<U>>('Queue')

/** What needs only `Bracket`. */
export const resourceInvariants: Claim[] = [
  resource.everywhere('use releases, wherever a cancel lands', ({ fa, held }) =>
    held('a')
      .chain(() => held('b'))
      .use(() => fa),
  ),
  resource.everywhere('a half-acquired Resource is released, wherever a cancel lands', ({ F, Resource, fa, held }) =>
    held('a')
      .chain(() => Resource.lift(F, fa))
      .use(F.of),
  ),
  resource.everywhere('hold releases, wherever a cancel lands', ({ F, Resource, sa, held }) =>
    F.fx(function* ($) {
      yield* held('a')
        .chain(() => Resource.lift(F, sa))
        .hold($)
    }),
  ),
  resource.everywhere('allocate gives all or holds nothing, wherever a cancel lands', ({ F, Resource, sa, held }) =>
    F.bracket(held('a').chain(() => Resource.lift(F, sa)).allocate, F.of, ({ release }) => release),
  ),
  resource.balanced('no kind of effect in a release stops the older releases', ({ F, Resource, sa, held }) =>
    held('a')
      .chain(() => Resource.make(F, F.unit, () => sa))
      .use(F.of),
  ),
  resource.cancelPoint.everywhere(
    'cancellable drops nothing that it has acquired',
    ({ F, Resource, open, close, pause }) => Resource.cancellable(F, F.followedBy(pause, open('a')), close).use(F.of),
  ),
]

/** What needs several fibers. */
export const coordinationInvariants: Claim[] = [
  resources.everywhere('parTupled releases, wherever a cancel lands', ({ F, Resource, held }) =>
    Resource.parTupled(F, held('a'), held('b')).use(F.of),
  ),
  resources.everywhere('background stops its fiber, wherever a cancel lands', ({ F, Resource, held, pause }) =>
    Resource.background(
      F,
      held('a').use(() => F.never),
    ).use(() => pause),
  ),

  semaphore.everywhere('withPermit returns a free permit, wherever a cancel lands', ({ fa, withSemaphore }) =>
    withSemaphore((s) => s.withPermit(fa)),
  ),
  semaphore.everywhere(
    'withPermit returns a permit that it waited for, wherever a cancel lands',
    ({ F, pause, withSemaphore }) => withSemaphore((s) => F.parTupled(s.withPermit(pause), s.withPermit(pause))),
  ),
  semaphore.cancelPoint.everywhere('a cancelled acquire drops no permit', ({ F, pause, withSemaphore }) =>
    withSemaphore((s) =>
      F.parTraverse([1, 2], () =>
        F.uncancellable((poll) => F.chain(poll(s.acquire), () => F.tupled(pause, s.release))),
      ),
    ),
  ),

  queue.cancelPoint.everywhere('a cancelled take drops no item', ({ F, open, close, after, withQueue }) =>
    withQueue(2, (q) =>
      F.parTupled(
        F.uncancellable(() => F.traverse(['a', 'b'], (x) => after(1, F.chain(open(x), q.offer)))),
        F.traverse([0, 2], (ms) =>
          after(
            ms,
            F.uncancellable((poll) => F.chain(poll(q.take), close)),
          ),
        ),
      ),
    ),
  ),
  queue.cancelPoint.everywhere('a cancelled offer adds no item', ({ F, open, close, after, withQueue }) =>
    withQueue(1, (q) =>
      F.parTupled(
        F.traverse(['a', 'b'], (x) => F.uncancellable((poll) => F.chain(poll(q.offer(x)), () => open(x)))),
        after(
          1,
          F.uncancellable(() => F.chain(q.take, close)),
        ),
      ),
    ),
  ),
]

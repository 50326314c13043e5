import { Deque } from '@polyfx/kernel'
import type { Either } from 'fp-ts/Either'
import { materialize, Observable, type ObservableNotification } from 'rxjs'

/** Up to this depth a value is handled within its emission, as recursion would. Deeper ones wait for the stack to unwind. */
const MAX_DEPTH = 32

/** One subscription of the loop, and the notifications that wait for the levels above it to complete. */
interface Level<T> {
  readonly buffer: Deque<ObservableNotification<T>>
  below: Level<T> | undefined
  above: Level<T> | undefined
}

/** Expands each `Left` through `step`, depth first, and emits each `Right`, in flat stack and without nesting. */
export function streamLoop<A, B>(start: A, step: (a: A) => Observable<Either<A, B>>): Observable<B> {
  return new Observable<B>((subscriber) => {
    let top: Level<Either<A, B>> | undefined
    let depth = 0

    /** A level that has only its completion left is no longer needed, wherever it stands. */
    const dropIfSpent = (level: Level<Either<A, B>> | undefined): void => {
      if (!level?.buffer.size || level.buffer.first.kind !== 'C') return
      level.buffer.shift()
      if (level.below) level.below.above = level.above
      if (level.above) level.above.below = level.below
      else top = level.below
    }

    const descend = (a: A): void => {
      const level: Level<Either<A, B>> = { buffer: new Deque(), below: top, above: undefined }
      if (top) top.above = level
      top = level
      dropIfSpent(level.below)
      const source = new Observable<Either<A, B>>((inner) => {
        // Linked first, so that a synchronous source stops as soon as the subscriber leaves.
        subscriber.add(inner)
        step(a).subscribe(inner)
      })
      source.pipe(materialize()).subscribe((notification) => {
        level.buffer.push(notification)
        dropIfSpent(level)
        drain()
      })
    }

    const drain = (): void => {
      if (depth === MAX_DEPTH) return
      depth++
      while (top && top.buffer.size > 0 && !subscriber.closed) {
        const next = top.buffer.first
        if (next.kind === 'C') dropIfSpent(top)
        else top.buffer.shift()
        if (next.kind === 'E') subscriber.error(next.error)
        if (next.kind !== 'N') continue
        if (next.value._tag === 'Left') descend(next.value.left)
        else subscriber.next(next.value.right)
      }
      depth--
      if (!top) subscriber.complete()
    }

    descend(start)
  })
}

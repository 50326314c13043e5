import type { Kind, Outcome } from 'polyfx'
import { Resource } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { simulate, type SimulateOptions } from 'polyfx/testkit'
import { type Instance, instances } from '../../../test/support/instances'
import type { AnyF } from '../../../test/support/interpreters'

export type Fx<A> = Kind<AnyF, A>
export type S<A> = Stream<AnyF, A>

export const subjects = instances

export function kitOf({ F, make, lower }: Instance) {
  const log: unknown[] = []
  const note = (entry: unknown) => F.later(() => void log.push(entry))
  const run = <A>(fa: Fx<A>, options?: SimulateOptions) => simulate(make, () => lower(fa), options)
  const of = <A>(...items: A[]) => Stream.from(F, items)
  const after = <A>(ms: number, value: A) => F.as(F.sleep(ms), value)
  const fail = (error: unknown) => Stream.lift(F, F.throwError(error))
  return {
    F,
    make,
    lower,
    log,
    note,
    run,
    of,
    after,
    fail,
    never: Stream.lift(F, F.never),
    /** Each item comes so many milliseconds after it is asked for. */
    timed: <A>(...items: Array<[ms: number, item: A]>) => of(...items).mapEffect(([ms, item]) => after(ms, item)),
    /** Counts from 0 without end, and notes each number as it is read. */
    counted: Stream.range(F, 0, Infinity).tap(note),
    /** A resource whose item is its name. It notes its opening, and how it was closed. */
    held: (name: string, closeMs = 0) =>
      Stream.fromResource(
        F,
        Resource.make(F, F.as(note(`open ${name}`), name), (_, outcome: Outcome<unknown>) =>
          F.followedBy(closeMs ? F.sleep(closeMs) : F.unit, note(`close ${name} ${outcome._tag}`)),
        ),
      ),
    /** The items, then `{ error }` if there is one. Nothing may be reported, stuck or left behind. */
    items: async <A>(stream: S<A>, reported: unknown[] = []) => {
      const seen: unknown[] = []
      const result = await run(F.attempt(stream.map((item) => seen.push(item)).drain()))
      expect(result).toMatchObject({ outcome: { _tag: 'Completed' }, pendingTimers: 0 })
      expect(result.reported).toEqual(reported)
      const { value } = result.outcome as { value: { _tag: string; left?: unknown } }
      return value._tag === 'Left' ? [...seen, { error: value.left }] : seen
    },
    /** Pairs each item with the time at which it came. */
    stamped: <A>(stream: S<A>) => stream.mapEffect((item) => F.map(F.monotonic, (time) => [time, item])),
  }
}

type Suite = (kit: ReturnType<typeof kitOf>, name: string) => void

/** Declares the same tests for each interpreter, `readerT` over each, and the example of an outside one. */
export function onEverySubject(title: string, suite: Suite, chosen = subjects): void {
  describe.each(chosen)(`${title}, on %s`, (name, subject) => {
    const kit = kitOf(subject)
    beforeEach(() => void (kit.log.length = 0))
    suite(kit, name)
  })
}

/** Likewise for the instances that can run their own effects, which a reader cannot. */
export const onEveryRunner = (title: string, suite: Suite) =>
  onEverySubject(
    title,
    suite,
    subjects.filter(([, { F }]) => 'runOutcome' in F),
  )

export const boom = new Error('boom')
export const bang = new Error('bang')

import fc from 'fast-check'
import type { Concurrent } from 'polyfx'
import { around, Resource, Schedule } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import type { Faulty, VerifySetup } from 'polyfx/testkit'
import type { AnyF } from '../../../test/support/interpreters'
import type { Fx, S } from './support'

/** An item is the resources that it needs. */
type Item = object[]

/** One run: what is open, which errors were injected, and which of those some handler has seen. */
class World {
  readonly breaches: string[] = []
  readonly injected: unknown[] = []
  readonly handled: unknown[] = []

  constructor(
    readonly F: Concurrent<AnyF>,
    private readonly faulty: Faulty,
  ) {}

  /** `fa`, which may fail once it has acted. */
  shaky<A>(name: string, fa: Fx<A>): Fx<A> {
    const error = () => this.injected[this.injected.push(new Error(`${name} ${this.injected.length}`)) - 1]
    return this.faulty(fa, { name, faults: ['lostReply'], error })
  }
}

/** A part of a pipeline, and what is open in it. */
class Part {
  readonly open = new Set<object>()

  constructor(
    readonly world: World,
    private readonly outer?: Part,
    /** Whether a switchMap is downstream, for which a barrier does not wait. */
    readonly isSwitched: boolean = outer?.isSwitched ?? false,
  ) {}

  get all(): Part[] {
    return [this, ...(this.outer?.all ?? [])]
  }

  get resource() {
    const { F } = this.world
    const acquire = F.later(() => this.all.reduce((handle, { open }) => (open.add(handle), handle), {}))
    const release = (handle: object) =>
      F.later(() => this.all.every(({ open }) => open.delete(handle)) || this.breach('closed twice'))
    return Resource.make(F, acquire, (handle) => this.world.shaky('close', release(handle)))
  }

  work = (item: Item): Fx<Item> => {
    const { F } = this.world
    const check = () => (
      item.every((handle) => this.all.at(-1)?.open.has(handle)) || this.breach('used after its close'),
      item
    )
    return this.world.shaky('work', F.map(F.sleep(1), check))
  }

  /** Builds upstream anew for each run, and gives `next` a stream that checks that all of it has closed. */
  barrier(name: string, build: Build, next: (upstream: S<Item>, check: S<Item>) => S<Item>): S<Item> {
    const { F } = this.world
    return Stream.from(F, [0]).chain(() => {
      const inner = new Part(this.world, this)
      const check = () => (
        inner.open.size === 0 || this.isSwitched || this.breach(`${name} went on before a close`),
        [] as Item
      )
      return next(build(inner), Stream.from(F, [0]).map(check))
    })
  }

  breach(text: string): void {
    this.world.breaches.push(text)
  }
}

type Build = (part: Part) => S<Item>
type Operator = (build: Build, part: Part, F: Concurrent<AnyF>) => S<Item>

const loose = (s: S<unknown>) => s.map((): Item => [])

export const operators: Record<string, Operator> = {
  held: (build, p, F) =>
    Stream.fromResource(F, p.resource).chain((handle) => build(p).map((item) => [...item, handle])),
  eachHeld: (build, p, F) =>
    build(p).chain((item) => Stream.fromResource(F, p.resource).map((handle) => [...item, handle])),
  concat: (build, p) => p.barrier('concat', build, (s, check) => s.concat(check)),
  handleErrorWith: (build, p) =>
    p.barrier('a handler', build, (s, check) => s.handleErrorWith((error) => (p.world.handled.push(error), check))),
  // A retry that is cancelled has handled the failure before it, as that of an effect has.
  retry: (build, p, F) =>
    p.barrier('retry', build, (s, check) => {
      const noted = s.handleErrorWith((error) => (p.world.handled.push(error), Stream.lift(F, F.throwError(error))))
      return check.drop(1).concat(noted).retry(Schedule.once)
    }),
  take: (build, p) => build(p).take(1),
  tap: (build, p) => build(p).tap(p.work),
  buffer: (build, p) => build(p).buffer(2),
  mapEffect: (build, p) => build(p).mapEffect(p.work, { concurrency: 2 }),
  unordered: (build, p) => build(p).mapEffect(p.work, { concurrency: 2, ordered: false }),
  keyOf: (build, p) => build(p).mapEffect(p.work, { concurrency: 3, keyOf: () => 0 }),
  merge: (build, p, F) => build(p).merge(Stream.from(F, [[]])),
  mergeMap: (build, p, F) => build(p).mergeMap((item) => Stream.lift(F, p.work(item)), { concurrency: 2 }),
  switchMap: (build, p, F) => build(new Part(p.world, p, true)).switchMap((item) => Stream.lift(F, p.work(item))),
  zip: (build, p, F) =>
    Stream.range(F, 0, 3)
      .zip(build(p))
      .map(([, item]) => item),
  timeout: (build, p) => build(p).timeout(1000),
  interruptWhen: (build, p, F) => build(p).interruptWhen(F.sleep(1)),
  throttle: (build, p) => build(p).throttle(1),
  grouped: (build, p) => loose(build(p).grouped(2)),
  groupWithin: (build, p) => loose(build(p).groupWithin(2, 1)),
  debounce: (build, p) => loose(build(p).debounce(1)),
  mapAccum: (build, p) =>
    build(p).mapAccum(
      0,
      (n, item) => [n + 1, [item]],
      () => [[]],
    ),
  through: (build, p) =>
    build(p).through(async function* (items) {
      for await (const item of items) yield item
    }),
  broadcast: (build, p, F) =>
    loose(
      Stream.lift(
        F,
        build(p).broadcast(
          (s) => s.take(1).forEach(p.work),
          (s) => s.buffer(1).forEach(p.work),
        ),
      ),
    ),
  around: (build, p, F) => around(F, build(p), (life) => life),
}

const sources: Record<string, Build> = {
  array: ({ world: { F } }) => Stream.from(F, [[], []]),
  callback: (part) =>
    Stream.fromCallback<AnyF, Item>(
      part.world.F,
      ({ push, end }) => {
        const handle = {}
        for (const { open } of part.all) open.add(handle)
        push([])
        push([])
        end()
        return () => part.all.forEach(({ open }) => open.delete(handle))
      },
      { capacity: 2, whenFull: 'fail' },
    ),
}

/**
 * A source and operators, by name. Whatever fails and wherever it is cancelled, all is closed once and not too soon, no
 * barrier goes on before a close, no failure is hidden, and nothing is left behind.
 */
export const pipeline =
  ([source, ...names]: ReadonlyArray<string>): VerifySetup<AnyF, void> =>
  (F, { faulty, runtime }) => {
    const world = new World(F, faulty)
    const part = new Part(world)
    const build = names.reduce<Build>((before, name) => (p) => operators[name]!(before, p, F), sources[source!]!)
    const counted = F.map(F.unit, () => part.open.size === 0 || part.breach('left open'))
    return {
      program: F.guarantee(build(part).forEach(part.work), counted),
      invariant: (outcome) => {
        const failure = outcome._tag === 'Failed' ? [outcome.error] : []
        const seen = [...failure, ...runtime.reported, ...world.handled]
        const faults = [
          ...world.breaches,
          ...world.injected.filter((error) => !seen.includes(error)).map((error) => `${error} is hidden`),
          ...failure.filter((error) => !world.injected.includes(error)),
          ...(runtime.pendingTimers() > 0 ? ['a timer is left'] : []),
        ]
        if (faults.length > 0) throw new Error(`${[source, ...names].join('.')}: ${faults.join(', ')}`)
      },
    }
  }

/** Random pipelines, the same ones for the same seed. */
export const samplePipelines = (seed: number, numRuns: number, length: number): string[][] => {
  const name = fc.constantFrom(
    ...Object.keys(operators),
    'held',
    'eachHeld',
    'concat',
    'handleErrorWith',
    'buffer',
    'buffer',
  )
  const names = fc.array(name, { minLength: length, maxLength: length })
  return fc
    .sample(fc.tuple(fc.constantFrom(...Object.keys(sources)), fc.constantFrom('held', 'eachHeld'), names), {
      seed,
      numRuns,
      unbiased: true,
    })
    .map((parts) => parts.flat())
}

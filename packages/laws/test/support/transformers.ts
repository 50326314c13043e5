/* Monad transformers over IO as the textbooks give them, and with their faults mended. */
import { type Either, left, right } from 'fp-ts/Either'
import {
  type Bracket,
  type BracketPrimitive,
  type Kind,
  makeBracket,
  makeConcurrent,
  Outcome,
  type Primitives,
  type Supervisor,
} from 'polyfx'
import { IO, makeIO, type URI } from 'polyfx/io'

/** The effects of a transformer: each holds its `Inner`, which is an IO or gives one. */
function carrier<Name extends string, Inner>(name: Name) {
  class Carried {
    readonly _URI = name
    constructor(readonly inner: Inner) {}
  }
  return {
    lift: (inner: Inner) => new Carried(inner) as unknown as Kind<Name, never>,
    run: (fa: Kind<Name, unknown>) => (fa as unknown as Carried).inner,
    isEffect: (value: unknown): value is Kind<Name, unknown> => value instanceof Carried,
  }
}

type Result = Either<unknown, unknown>
type EitherT = Bracket<'EitherT'>
const { lift, run, isEffect } = carrier<'EitherT', Kind<URI, Result>>('EitherT')

/** A `Left` ends a `chain`, and no handler sees it. */
const eitherT: Primitives<EitherT, BracketPrimitive> = {
  URI: 'EitherT',
  isEffect,
  of: (a) => lift(IO.of(right(a))),
  map: (fa, f) => lift(IO.map(run(fa), (e) => (e._tag === 'Left' ? e : right(f(e.right as never))))),
  chain: (fa, f) => lift(IO.chain(run(fa), (e) => (e._tag === 'Left' ? IO.of(e) : run(f(e.right as never))))),
  throwError: (error) => lift(IO.throwError(error)),
  handleErrorWith: (fa, f) => lift(IO.handleErrorWith(run(fa), (error) => run(f(error)))),
  uncancellable: (body) => lift(IO.uncancellable((poll) => run(body((fa) => lift(poll(run(fa))))))),
  onCancel: (fa, finalizer) => lift(IO.onCancel(run(fa), run(finalizer))),
  reportError: (error) => lift(IO.map(IO.reportError(error), right)),
}

/** A `bracketCase` that releases after a `Left` too, and tells the release what `told` makes of it. */
const releasing =
  (told: (e: unknown) => Outcome<unknown>): EitherT['bracketCase'] =>
  (acquire, use, release) =>
    lift(
      IO.bracketCase(
        run(acquire),
        (e) => (e._tag === 'Left' ? IO.of(e) : run(use(e.right as never))),
        (e, end) => {
          if (e._tag === 'Left') return IO.unit
          const tell = (outcome: Outcome<unknown>) => run(release(e.right as never, outcome as Outcome<never>))
          if (end._tag !== 'Completed') return tell(end)
          return tell(end.value._tag === 'Left' ? told(end.value.left) : Outcome.completed(end.value.right))
        },
      ),
    )

const eitherSubject = (overrides: Partial<EitherT>) => ({
  F: makeBracket({ ...eitherT, ...overrides }),
  make: makeIO,
  lower: run,
  effects: {
    left: (n: number) => lift(IO.of(left(n))),
    sleep: (n: number) => lift(IO.map(IO.sleep(n), right)),
  },
})

export const textbookEitherT = eitherSubject({})
export const committingEitherT = eitherSubject({ bracketCase: releasing(Outcome.completed) })
export const safeEitherT = eitherSubject({ bracketCase: releasing(Outcome.failed) })

/** The other way to mend it: a `Left` counts as a cancel, so all that is derived from `onCancel` cleans up. */
export const abandoningEitherT = eitherSubject({
  onCancel: (fa, finalizer) =>
    lift(
      IO.guaranteeCase(run(fa), (end) => {
        const abandoned = end._tag === 'Cancelled' || (end._tag === 'Completed' && end.value._tag === 'Left')
        return IO.when(abandoned, IO.handleErrorWith(run(finalizer), IO.reportError))
      }),
    ),
})

/** A `Left` on its way from one fiber to another, which can only hear of a value, an error or a cancel. */
class Crossing {
  constructor(readonly left: Result) {}
}

const supervising = (host: Supervisor<URI>): Supervisor<'EitherT'> => ({
  runtime: host.runtime,
  onEnd: (listener) => host.onEnd(listener),
  spawn: (fa, onExit) =>
    host.spawn(
      IO.map(run(fa), (e) => {
        if (e._tag === 'Left') throw new Crossing(e)
        return e.right as never
      }),
      onExit,
    ),
})

export const concurrentEitherT = {
  ...safeEitherT,
  F: makeConcurrent<'EitherT'>({
    ...eitherT,
    bracketCase: releasing(Outcome.failed),
    wait: (register) =>
      lift(
        IO.handleErrorWith(
          IO.map(
            IO.wait((waiter, host) => register(waiter, supervising(host))),
            right,
          ),
          (error) => (error instanceof Crossing ? IO.of(error.left) : IO.throwError(error)),
        ),
      ),
  }),
}

type Stateful = (state: number) => Kind<URI, readonly [unknown, number]>
const stateful = carrier<'StateT', Stateful>('StateT')

/** `call` is how one layer calls the next. A plain call takes a frame of the stack for each. */
function stateT(call: (fa: Kind<'StateT', unknown>, state: number) => ReturnType<Stateful>) {
  const { lift, isEffect } = stateful
  const F = makeBracket<'StateT'>({
    URI: 'StateT',
    isEffect,
    of: (a) => lift((s) => IO.of([a, s])),
    map: (fa, f) => lift((s) => IO.map(call(fa, s), ([a, next]) => [f(a as never), next])),
    chain: (fa, f) => lift((s) => IO.chain(call(fa, s), ([a, next]) => stateful.run(f(a as never))(next))),
    throwError: (error) => lift(() => IO.throwError(error)),
    handleErrorWith: (fa, f) => lift((s) => IO.handleErrorWith(call(fa, s), (error) => stateful.run(f(error))(s))),
    uncancellable: (body) =>
      lift((s) => IO.uncancellable((poll) => stateful.run(body((fa) => lift((now) => poll(call(fa, now)))))(s))),
    onCancel: (fa, finalizer) => lift((s) => IO.onCancel(call(fa, s), call(finalizer, s))),
    reportError: (error) => lift((s) => IO.as(IO.reportError(error), [undefined, s])),
  })
  const add = (n: number) => lift((s) => IO.of([s, s + n]))
  return { F, make: makeIO, lower: (fa: Kind<'StateT', unknown>) => call(fa, 0), effects: { add } }
}

export const textbookStateT = stateT((fa, state) => stateful.run(fa)(state))

/** A mask that is opened at once puts off the call, and adds no cancel point. */
export const safeStateT = stateT((fa, state) => IO.uncancellable((poll) => poll(stateful.run(fa)(state))))

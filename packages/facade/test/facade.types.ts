import { expectTypeOf } from 'expect-type'
import type { TaskEither } from 'fp-ts/TaskEither'
import { type Callback, type Caller, type Facade, type One, type Options, promiseFacade } from 'polyfx/facade'
import { taskEitherFacade, type Unexpected } from 'polyfx/fp-ts'
import { IO } from 'polyfx/io'
import { rxjsFacade } from 'polyfx/rxjs'
import { type Opened, type Raise, Resource } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import type { Observable } from 'rxjs'

type NotFound = { readonly _tag: 'NotFound' }
type Refused = { readonly _tag: 'Refused' }

function shelf<C extends Caller, F>({ F, one, many, held }: Facade<C, F>) {
  return {
    get: (key: string, ...options: Options<C>) =>
      one(options, (raise: Raise<F, NotFound>) => (key ? F.of(key) : raise({ _tag: 'NotFound' }))),
    parse: <T>(decode: (text: string) => T, ...options: Options<C>) => one(options, () => F.of(decode(''))),
    list: (...options: Options<C>) => many(options, () => Stream.range(F, 0, 3)),
    lock: (...options: Options<C>) => held(options, () => Resource.of(F, 'lock')),
    update: (change: Callback<C, [old: string], string>, ...options: Options<C>) =>
      one(options, (_raise, call) => call(change, 'old')),
    within: <T>(work: Callback<C, [lease: { id: string }], T>, ...options: Options<C>) =>
      one(options, (_raise, call) => call(work, { id: '' })),
    check: <E = never, R = never>(
      judge: Callback<C, [old: string], boolean, E, R>,
      ...options: Options<C>
    ): One<C, boolean, E | NotFound, R> =>
      one(options, (raise, call) => F.chain(call(judge, 'old'), (ok) => (ok ? F.of(ok) : raise({ _tag: 'NotFound' })))),
  }
}

export function mistakes<C extends Caller, F>(
  { F, one, many, held }: Facade<C, F>,
  options: Options<C>,
  change: Callback<C, [old: string], string>,
  judge: Callback<C, [], boolean, Refused>,
): void {
  // @ts-expect-error The body returns no effect.
  one(options, () => 'value')
  // @ts-expect-error Nor does an async function.
  one(options, async () => 'value')
  // @ts-expect-error That is for `many`.
  one(options, () => Stream.range(F, 0, 3))
  // @ts-expect-error That is for `one`.
  many(options, () => F.of(1))
  // @ts-expect-error That is for `many`.
  held(options, () => Stream.range(F, 0, 3))
  // @ts-expect-error It is not built with the facade's F.
  one(options, () => IO.of(1))
  // @ts-expect-error The caller's options are dropped, and with them its signal.
  one([], () => F.unit)
  // @ts-expect-error The error is not declared.
  one(options, (raise) => raise({ _tag: 'NotFound' }))
  // @ts-expect-error Nor is the callback's.
  one(options, (_raise: Raise<F, NotFound>, call) => call(judge))
  // @ts-expect-error The argument is of the wrong type.
  one(options, (_raise, call) => call(change, 1))
  // @ts-expect-error A method returns what `one` gives.
  const plain = (): One<C, string> => 'value'
  // @ts-expect-error And not what `many` does.
  const other = (): One<C, number> => many(options, () => Stream.range(F, 0, 3))
  // @ts-expect-error It may not hide an error.
  const hiding = (get: One<C, string, NotFound>): One<C, string> => get
  const widening = (get: One<C, string>): One<C, string, NotFound> => get
  void [plain, other, hiding, widening]
  // @ts-expect-error Only `call` knows how to call it.
  one(options, () => change('old'))
}

declare const observable: Observable<string>
declare const task: TaskEither<never, string>
declare const refusing: TaskEither<Refused, boolean>
declare const signal: AbortSignal

const promises = shelf(promiseFacade(IO))
expectTypeOf(promises.get('a', { signal })).toEqualTypeOf<Promise<string>>()
expectTypeOf(promises.parse(Number)).toEqualTypeOf<Promise<number>>()
expectTypeOf(promises.list()).toEqualTypeOf<AsyncIterable<number>>()
expectTypeOf(promises.within(async ({ id }) => id.length)).toEqualTypeOf<Promise<number>>()
export const opened: Promise<Opened<string>> = promises.lock()
void promises.update(async (old, context) => (expectTypeOf(context.signal).toEqualTypeOf<AbortSignal>(), old))
// @ts-expect-error A callback of another kind.
void promises.update(() => observable)
// @ts-expect-error The signal goes in an object.
void promises.get('a', signal)

const observables = shelf(rxjsFacade(IO))
expectTypeOf(observables.get).toEqualTypeOf<(key: string) => Observable<string>>()
expectTypeOf(observables.list()).toEqualTypeOf<Observable<number>>()
expectTypeOf(observables.lock()).toEqualTypeOf<Observable<string>>()
observables.update(() => observable)
expectTypeOf(observables.within(({ id }) => observables.get(id))).toEqualTypeOf<Observable<string>>()
// @ts-expect-error A callback of another kind.
observables.update(async (old) => old)

const tasks = shelf(taskEitherFacade(IO))
expectTypeOf(tasks.get('a')).toEqualTypeOf<TaskEither<NotFound | Unexpected, string>>()
expectTypeOf(tasks.check(() => refusing)).toEqualTypeOf<TaskEither<NotFound | Refused | Unexpected, boolean>>()
expectTypeOf(tasks.list()(() => refusing)).toEqualTypeOf<TaskEither<Refused | Unexpected, void>>()
expectTypeOf(tasks.lock()(() => task)).toEqualTypeOf<TaskEither<Unexpected, string>>()
tasks.update(() => tasks.parse(String))
// @ts-expect-error A callback of another kind.
tasks.update(async (old) => old)
// @ts-expect-error This callback may have no typed error.
tasks.update(() => tasks.get('a'))

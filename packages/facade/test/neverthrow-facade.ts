import { left, right } from 'fp-ts/Either'
import type { TaskEither } from 'fp-ts/TaskEither'
import { err, ok, type Result, ResultAsync } from 'neverthrow'
import type { ConcurrentEffect } from 'polyfx'
import type { Call, Caller, Facade } from 'polyfx/facade'
import { type TaskEitherCaller, taskEitherFacade, type Unexpected } from 'polyfx/fp-ts'
import type { Raise } from 'polyfx/std'

export interface ResultCaller extends Caller {
  One: ResultAsync<this['A'], this['E'] | Unexpected>
  Many: <E>(each: (item: this['A']) => ResultAsync<unknown, E>) => ResultAsync<void, this['E'] | E | Unexpected>
  Held: <B, E>(use: (value: this['A']) => ResultAsync<B, E>) => ResultAsync<B, this['E'] | E | Unexpected>
  Options: [options?: { signal?: AbortSignal }]
  Callback: (...args: Extract<this['Args'], unknown[]>) => ResultAsync<this['A'], this['E'] | Unexpected>
}

const run = <A, E>(task: TaskEither<E, A>) =>
  new ResultAsync(task().then((result): Result<A, E> => (result._tag === 'Left' ? err(result.left) : ok(result.right))))

function toTask<A, E>(start: () => ResultAsync<A, E>): TaskEither<E, A> {
  return () => start().match(right<E, A>, left<E, A>)
}

type Body<C extends Caller, F, E, R, W> = (raise: Raise<F, E>, call: Call<C, F, E, R>) => W

function adapt<F, E, R, W>(body: Body<ResultCaller, F, E, R, W>): Body<TaskEitherCaller, F, E, R, W> {
  return (raise, call) => body(raise, (callback, ...args) => call(() => toTask(() => callback(...(args as never)))))
}

/** A fifth kind of caller, added as a user would add one: from public names alone. */
export function resultFacade<F>(F: ConcurrentEffect<F>): Facade<ResultCaller, F> {
  const { one, many, held } = taskEitherFacade(F)
  return {
    F,
    one: (options, body) => run(one(options, adapt(body))),
    many: (options, body) => (each) => run(many(options, adapt(body))((item) => toTask(() => each(item)))),
    held: (options, body) => (use) => run(held(options, adapt(body))((value) => toTask(() => use(value)))),
  }
}

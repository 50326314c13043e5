import { expectTypeOf } from 'expect-type'
import { IO } from 'polyfx/io'
import { WorkerPool } from 'polyfx/node'

interface Tasks {
  square(n: number): number
  load(): Promise<string>
  repeat(times?: number): void
  pad(text: string, width?: number): string
  add(a: number, b: number): number
  version: string
}

WorkerPool.make<Tasks>()(IO, '/tasks.js').use(({ run }) => {
  expectTypeOf(run('square', 2)).toEqualTypeOf<IO<number>>()
  expectTypeOf(run('load')).toEqualTypeOf<IO<string>>()
  expectTypeOf(run('repeat')).toEqualTypeOf<IO<void>>()
  expectTypeOf(run('pad', 'a')).toEqualTypeOf<IO<string>>()
  // @ts-expect-error the input has the wrong type
  run('square', 'two')
  // @ts-expect-error the input is missing
  run('square')
  // @ts-expect-error only one argument reaches a task
  run('pad', 'a', 2)
  // @ts-expect-error a task cannot need two arguments
  run('add', 1, 2)
  // @ts-expect-error it is not a function
  run('version')
  return IO.unit
})

import type { ConcurrentEffect } from 'polyfx'
import { IO } from 'polyfx/io'
import { PromiseK } from 'polyfx/promise'
import { ObservableK } from 'polyfx/rxjs'

export const interpreters = { io: 'IO', promise: 'PromiseK', observable: 'ObservableK' }
export type InterpreterName = keyof typeof interpreters

/** Hands the named interpreter to code that works with any. Nothing else in an example knows which one it has. */
export function withInterpreter<A>(name: InterpreterName, use: <F>(F: ConcurrentEffect<F>) => A): A {
  switch (name) {
    case 'io':
      return use(IO)
    case 'promise':
      return use(PromiseK)
    case 'observable':
      return use(ObservableK)
  }
}

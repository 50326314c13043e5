import { anyInterpreter, type AnyURI, type ConcurrentEffect } from 'polyfx'
import { IO } from 'polyfx/io'
import { PromiseK } from 'polyfx/promise'
import { ObservableK } from 'polyfx/rxjs'

export const interpreters = { io: 'IO', promise: 'PromiseK', observable: 'ObservableK' }
export type InterpreterName = keyof typeof interpreters

/** The one place where an example's interpreter is chosen. Nothing else in it knows which one it has. */
export const interpreterOf = (name: InterpreterName): ConcurrentEffect<AnyURI> =>
  anyInterpreter({ io: IO, promise: PromiseK, observable: ObservableK }[name])

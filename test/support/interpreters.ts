import type { ConcurrentEffect, Runtime } from 'polyfx'
import { makeIO } from 'polyfx/io'
import { makePromiseK } from 'polyfx/promise'
import { makeObservableK } from 'polyfx/rxjs'

/** Stands for any interpreter's URI, so that a test is written once. */
export type AnyF = 'F'

export type Make = (runtime?: Partial<Runtime>) => ConcurrentEffect<AnyF>

export const interpreters = [
  ['IO', makeIO],
  ['PromiseK', makePromiseK],
  ['ObservableK', makeObservableK],
] as unknown as Array<[name: string, make: Make]>

/** Declares the same tests for each interpreter. */
export function onEachInterpreter(title: string, suite: (make: Make, name: string) => void): void {
  describe.each(interpreters)(`${title}, on %s`, (name, make) => suite(make, name))
}

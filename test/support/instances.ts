import type { Concurrent, Kind } from 'polyfx'
import { readerT } from 'polyfx/std'
import { makeContK } from '../../examples/interpreter/cont-k'
import { type AnyF, interpreters, type Make } from './interpreters'

/** An instance, and the interpreter that runs its effects once they are lowered. */
export interface Instance {
  readonly F: Concurrent<AnyF>
  readonly make: Make
  readonly lower: <A>(fa: Kind<AnyF, A>) => Kind<AnyF, A>
}

const plain = (make: Make): Instance => ({ F: make(), make, lower: (fa) => fa })

function reading(make: Make): Instance {
  const R = readerT<null>()(make())
  return { F: R as never, make, lower: (fa) => R.provide(fa as never, null) }
}

export const instances: Array<[string, Instance]> = [
  ...interpreters.map(([name, make]): [string, Instance] => [name, plain(make)]),
  ...interpreters.map(([name, make]): [string, Instance] => [`readerT over ${name}`, reading(make)]),
  ['ContK', plain(makeContK as unknown as Make)],
]

/** Declares the same tests for each interpreter, for `readerT` over each, and for an interpreter from outside. */
export function onEachInstance(title: string, suite: (instance: Instance, name: string) => void): void {
  describe.each(instances)(`${title}, on %s`, (name, instance) => suite(instance, name))
}

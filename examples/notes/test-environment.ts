import type { Async } from 'polyfx'
import { Resource, type ResourceModules, wire } from 'polyfx/std'
import { type App, liveModules } from './app'
import { memoryStore } from './store/memory'
import { sample } from './store/sample'

/**
 * The service for a test: the live modules, but with a store in memory and a logger that keeps its `lines`. Each of
 * `swaps` replaces one more module, for every module that needs it.
 */
export function testEnvironment<F>(F: Async<F>, swaps: Partial<ResourceModules<F, App<F>>> = {}) {
  const lines: string[] = []
  const modules: ResourceModules<F, App<F>> = {
    ...liveModules(F, { file: 'unused' }),
    logger: () => ({ info: (line) => F.later(() => void lines.push(line)), debug: () => F.unit }),
    store: () => Resource.lift(F, memoryStore(F, sample)),
    ...swaps,
  }
  return { app: wire.resource(F, modules), lines }
}

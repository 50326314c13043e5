import type { ConcurrentEffect } from 'polyfx'
import { wire } from 'polyfx/std'
import { dice, prompt } from './effects'
import { game } from './game'
import type { Terminal } from './terminal'

/** The one place where the effect is chosen. */
export const app = <F>(F: ConcurrentEffect<F>, terminal: Terminal, patienceMs: number) =>
  wire({ game, prompt, dice, F: () => F, terminal: () => terminal, patienceMs: () => patienceMs })

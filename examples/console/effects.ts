import type { ConcurrentEffect } from 'polyfx'
import type { Terminal } from './terminal'

// These modules take the effect, `F`, as one more module. They use it for what a Promise lacks, such as a timeout
// that cancels, or time and chance that a test can control. What they offer is Promises again.

export interface Prompt {
  /** The answer, or `undefined` if the input has ended or none comes in time. */
  readonly ask: (question: string) => Promise<string | undefined>
}

export function prompt<F>(env: { F: ConcurrentEffect<F>; terminal: Terminal; patienceMs: number }): Prompt {
  const { F, terminal, patienceMs } = env
  return {
    async ask(question) {
      terminal.print(question)
      const reading = F.effect(({ signal }) => terminal.readLine(signal))
      const line = await F.runPromise(F.timeoutTo(reading, patienceMs, F.of(undefined)))
      return line?.trim()
    },
  }
}

export interface Dice {
  /** A whole number from 1 to `sides`. */
  readonly roll: (sides: number) => Promise<number>
}

export function dice<F>({ F }: { F: ConcurrentEffect<F> }): Dice {
  return { roll: async (sides) => 1 + Math.floor((await F.runPromise(F.random)) * sides) }
}

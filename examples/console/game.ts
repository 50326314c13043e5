import type { Dice, Prompt } from './effects'
import type { Terminal } from './terminal'

export interface Game {
  readonly play: () => Promise<void>
}

const HIGHEST = 20

/** The program itself is plain async functions. It names the modules that it needs, and no effect at all. */
export function game({ terminal, prompt, dice }: { terminal: Terminal; prompt: Prompt; dice: Dice }): Game {
  async function guess(secret: number): Promise<string> {
    for (let tries = 1; ;) {
      const answer = await prompt.ask('Your guess?')
      if (answer === undefined) return `No answer. It was ${secret}.`
      const number = Number(answer)
      if (!Number.isInteger(number) || number < 1 || number > HIGHEST) {
        terminal.print(`That is not a whole number from 1 to ${HIGHEST}.`)
        continue
      }
      if (number === secret) return `Right, in ${tries} ${tries === 1 ? 'try' : 'tries'}!`
      terminal.print(number < secret ? 'Higher.' : 'Lower.')
      tries++
    }
  }

  return {
    async play() {
      const name = await prompt.ask('What is your name?')
      if (name === undefined) return terminal.print('Nobody is there. Goodbye!')
      terminal.print(`Hello, ${name || 'stranger'}. I am thinking of a number from 1 to ${HIGHEST}.`)
      terminal.print(await guess(await dice.roll(HIGHEST)))
    },
  }
}

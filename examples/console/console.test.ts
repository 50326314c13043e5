import { PassThrough } from 'node:stream'
import { simulate } from 'polyfx/testkit'
import { onEachInterpreter } from '../../test/support/interpreters'
import { app } from './app'
import { streamTerminal } from './terminal'

onEachInterpreter('the console game', (make) => {
  const play = async (typed: string, { patienceMs = Infinity, ends = true } = {}) => {
    const [input, output] = [new PassThrough(), new PassThrough()]
    if (ends) input.end(typed)
    const terminal = streamTerminal(input, output)
    await app(make({ random: () => 0.5 }), terminal, patienceMs).game.play()
    return { lines: String(output.read()).trimEnd().split('\n'), input }
  }

  it('plays to the end, with chance from the effect', async () => {
    const { lines } = await play('Player\r\n5\nsix\n\n15\n 11 ')
    expect(lines.filter((line) => !line.endsWith('?'))).toEqual([
      'Hello, Player. I am thinking of a number from 1 to 20.',
      'Higher.',
      'That is not a whole number from 1 to 20.',
      'That is not a whole number from 1 to 20.',
      'Lower.',
      'Right, in 3 tries!',
    ])
  })

  it('stops at the end of the input', async () => {
    expect((await play('')).lines).toEqual(['What is your name?', 'Nobody is there. Goodbye!'])
    expect((await play('\n')).lines.slice(1)).toEqual([
      expect.stringContaining('stranger'),
      'Your guess?',
      'No answer. It was 11.',
    ])
  })

  it('lets go of an input that stays silent', async () => {
    const { lines, input } = await play('', { patienceMs: 0, ends: false })
    expect([lines.at(-1), input.destroyed]).toEqual(['Nobody is there. Goodbye!', true])
  })

  it('waits its minute on virtual time, with no change to its modules', async () => {
    const silent = { print: jest.fn(), readLine: () => new Promise<never>(() => undefined) }
    const { elapsed } = await simulate(make, (F) => F.effect(app(F, silent, 60_000).game.play))
    expect(elapsed).toBe(60_000)
    expect(silent.print).toHaveBeenLastCalledWith('Nobody is there. Goodbye!')
  })
})

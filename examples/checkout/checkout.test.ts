import { onEachInterpreter } from '../../test/support/interpreters'
import { demo } from './demo'

onEachInterpreter('The checkout example', (make) => {
  it('shows the double charge on its line, and then passes with a key', async () => {
    const printed: string[] = []
    await demo(make, (text) => printed.push(text))
    const [naive, safe] = printed
    expect(naive).toMatch(
      /> +fiber 2 +bank\.charge\(2500\) acts, and then fails: its reply is lost +\S*checkout\.ts:19\n/,
    )
    expect(naive).toMatch(/\+100 ms +fiber 3 +bank\.charge\(2500\) gives "receipt 2" /)
    expect(safe).toMatch(/verify passed all \d{3,} runs in which up to 3 things/)
  })
})

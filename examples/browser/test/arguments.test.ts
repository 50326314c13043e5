import { parseArguments } from '../terminal/arguments'

describe('the arguments', () => {
  const base = ['--base-url', 'https://api.example.test', '--org', 'o']

  test.each([
    [['nope'], 'A case must be one of single, dependent'],
    [['constructor'], 'A case must be one of'],
    [['--interpreter', 'task'], '--interpreter must be one of io, promise, observable, but is "task"'],
    [['--server', ''], '--server must be one of healthy, slow'],
    [['--limit', '0'], '--limit must be a whole number from 1 to 1000, but is "0"'],
    [['--concurrency', '1.5'], '--concurrency must be a whole number'],
    [['--timeout', '2s'], '--timeout must be a whole number'],
    [['--timeout'], 'argument missing'],
    [['--org', '../x'], '--org must be made of letters'],
    [['--base-url', 'api.example.test'], 'a whole http or https address'],
    [['--base-url', 'https://me:pw@api.example.test'], /^--base-url must have no user, password, query or fragment$/],
    [base.slice(0, 2), '--base-url needs --org'],
    [[...base, '--server', 'slow'], '--server is for the embedded server'],
    [['--base-url', 'http://api.example.test', '--org', 'o'], 'would be sent unencrypted'],
  ])('%j is refused: %s', (args, message) => {
    expect(() => parseArguments(args, { GITHUB_TOKEN: 'tok' })).toThrow(message)
  })

  test('the token is read only for --base-url', () => {
    expect(parseArguments([], { GITHUB_TOKEN: 'tok' })).toMatchObject({ token: undefined })
    expect(parseArguments(base, { GITHUB_TOKEN: 'tok\n' })).toMatchObject({ token: 'tok' })
  })
})

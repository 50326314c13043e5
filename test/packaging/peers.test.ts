import { IO } from 'polyfx/io'
import { decode } from 'polyfx/io-ts'
import { readJson } from './workspaces'

/** Loads `entry` afresh, where the package `name` exports only `exports`. */
function loadWith(entry: string, name: string, exports: object) {
  jest.resetModules()
  jest.doMock(name, () => exports)
  try {
    return jest.requireActual(entry)
  } finally {
    jest.dontMock(name)
  }
}

test('any version of an optional peer installs', () => {
  const { peerDependencies, peerDependenciesMeta } = readJson('package.json')
  for (const name of Object.keys(peerDependenciesMeta)) expect([name, peerDependencies[name]]).toEqual([name, '*'])
})

test.each([
  ['polyfx/laws', 'fast-check', { __version: '3.23.2' }, '4 or later, but 3.23.2', 'fast-check@4'],
  ['polyfx/laws', 'fast-check', {}, '4 or later, but an older one', 'fast-check@4'],
  ['polyfx/rxjs', 'rxjs', {}, '7.2 or later, but an older one', 'rxjs@7'],
])('%s names the version of %s that it needs, as it loads', (entry, name, exports, versions, wanted) => {
  expect(() => loadWith(entry, name, exports)).toThrow(
    `${entry} needs ${name} ${versions} is installed. Run \`npm install ${wanted}\`.`,
  )
})

test('polyfx/effect-ts names the version of effect that it needs, as it loads', () =>
  expect(() => loadWith('polyfx/effect-ts', 'effect/Effect', {})).toThrow('polyfx/effect-ts needs effect 4 or later'))

test('a later major version is let in', () => {
  const exports = { ...jest.requireActual('fast-check'), __version: '10.0.0' }
  expect(loadWith('polyfx/laws', 'fast-check', exports)).toHaveProperty('monadLaws')
})

test.each(['Right', 'Left'])('the %s of an io-ts 1 codec is not taken for a result', async (_tag) => {
  const answer = () => ({ _tag, value: [] })
  const codec = { name: 'old', decode: answer, validate: answer }
  await expect(IO.runPromise(decode(IO, codec as never, []))).rejects.toThrow('decode needs io-ts 2 or later')
})

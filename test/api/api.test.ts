import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { type Surface, surfacesOf } from './surface'

const root = join(__dirname, '../..')
const { exports: paths } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
const entries = Object.keys(paths)
  .filter((path) => path !== './package.json')
  .map((path) => ({ name: `polyfx${path.slice(1)}`, source: join(root, 'src', `${path.slice(2) || 'index'}.ts`) }))

const howToUpdate = 'if the change is meant, run npm run api:update'

let surfaces: Surface[]
beforeAll(() => {
  const sources = entries.map(({ source }) => source)
  surfaces = surfacesOf(root, sources)
}, 240_000)

test('the entries are as recorded', () => expect(entries.map(({ name }) => name)).toMatchSnapshot(howToUpdate))

describe.each(entries.map(({ name }, index) => [name, index] as const))('%s', (_, index) => {
  it('has the recorded API', () => expect(surfaces[index]!.text).toMatchSnapshot(howToUpdate))
  it('has a doc comment on every export', () => expect(surfaces[index]!.undocumented).toEqual([]))
  it('has no any in a signature', () => expect(surfaces[index]!.withAny).toEqual([]))
})

test('a surface has what a user can reach, and nothing else', () => {
  const folder = mkdtempSync(join(tmpdir(), 'polyfx-api-'))
  const files = {
    'tsconfig.json': '{ "compilerOptions": { "noLib": true } }',
    'index.ts': 'export { type Box, loose } from "./parts"',
    'parts.ts': `
      interface Inner { size: any }
      interface Secret { key: string }
      /** A box. */
      export class Box { private secret?: Secret; inner?: Inner }
      export const loose = 1
      export const internal = 2`,
  }
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text)
  const [surface] = surfacesOf(folder, [join(folder, 'index.ts')])
  rmSync(folder, { recursive: true })

  expect(surface).toMatchObject({ undocumented: ['loose'], withAny: ['Inner'] })
  expect(surface!.text.replace(/\s+/g, ' ')).toBe(
    '// export type Box class Box { inner?: Inner; } // export loose const loose = 1; ' +
      '// not exported interface Inner { size: any; }',
  )
})

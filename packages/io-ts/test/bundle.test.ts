import { join } from 'node:path'
import { buildSync } from 'esbuild'

test('bundles for a browser, and loads neither Node, io-ts nor fp-ts itself', () => {
  const root = join(__dirname, '../../..')
  const { metafile } = buildSync({
    absWorkingDir: root,
    entryPoints: ['src/io-ts.ts'],
    platform: 'browser',
    format: 'esm',
    bundle: true,
    write: false,
    metafile: true,
  })
  const inputs = Object.keys(metafile.inputs)
  expect(inputs).toContain('packages/io-ts/src/fetch-json.ts')
  expect(inputs.filter((file) => file.includes('node_modules'))).toEqual([])
})

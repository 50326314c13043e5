// The declarations of `build:bundled`, with those of polyfx inside.
import { dts } from 'rollup-plugin-dts'

/** An ES module must name the files of fp-ts in full. */
const paths = (id) => (id === 'fp-ts/HKT' ? `${id}.js` : id.replace(/^fp-ts\/(\w+)$/, 'fp-ts/lib/$1.js'))

export default {
  input: Object.fromEntries(['promise', 'rxjs', 'fp-ts', 'effect'].map((name) => [name, `src/${name}.ts`])),
  output: { dir: 'dist', paths },
  external: /^(rxjs|effect|fp-ts)(\/|$)/,
  plugins: [dts({ respectExternal: true, tsconfig: 'tsconfig.build.json' })],
}

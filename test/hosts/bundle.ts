import { join } from 'node:path'
import { buildSync } from 'esbuild'

const contents = `
  export { IO } from 'polyfx/io'
  export { PromiseK } from 'polyfx/promise'
  export { ObservableK } from 'polyfx/rxjs'
  export { Deferred, within } from 'polyfx/std'
`

export const names = ['IO', 'PromiseK', 'ObservableK']

/** The interpreters as one script, whose value has them. Each evaluation is a fresh copy, which sees its host anew. */
export function bundle(): string {
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: __dirname },
    tsconfig: join(__dirname, '../../tsconfig.json'),
    bundle: true,
    write: false,
    globalName: 'polyfx',
  })
  return `(() => { ${outputFiles[0]?.text}; return polyfx })()`
}

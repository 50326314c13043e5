import { join, resolve } from 'node:path'
import ts from 'typescript'

/** The declaration files that a build would write, made in memory so that a stale `dist` cannot hide a change. */
export function declarationsOf(root: string, entries: string[]) {
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile)
  const base = ts.parseJsonConfigFileContent(config, ts.sys, root).options
  const options = {
    ...base,
    noEmit: false,
    incremental: false,
    declaration: true,
    emitDeclarationOnly: true,
    types: ['node'],
  }

  const emitted = new Map<string, string>()
  const sources = ts.createProgram(entries, options)
  // Each takes the place of its source, so that imports resolve as before.
  sources.emit(undefined, (name, text) => emitted.set(resolve(name.replace(/\.d\.ts$/, '.ts')), text))

  const program = ts.createProgram(entries, options, {
    ...ts.createCompilerHost(options),
    getSourceFile(name, version) {
      const text = emitted.get(resolve(name))
      return text === undefined ? sources.getSourceFile(name) : ts.createSourceFile(name, text, version, true)
    },
  })
  return { program, isOurs: (node: ts.Node) => emitted.has(resolve(node.getSourceFile().fileName)) }
}

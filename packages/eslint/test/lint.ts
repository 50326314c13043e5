import { join } from 'node:path'
import { Linter } from 'eslint'
import { recommended } from 'polyfx/eslint'
import ts from 'typescript'
import { parser } from 'typescript-eslint'

const root = join(__dirname, '../../..')

/** Compiles `sources` as one program on the sources of polyfx, and gives what TypeScript and the rules say of each. */
export function compile(sources: string[], overrides: ts.CompilerOptions = {}) {
  const pathOf = (source: string) => join(__dirname, `sample-${sources.indexOf(source)}.ts`).replaceAll('\\', '/')
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile)
  const { options } = ts.parseJsonConfigFileContent({ ...config, include: [] }, ts.sys, root)
  const host = ts.createCompilerHost(options)
  host.readFile = (file) => sources.find((source) => pathOf(source) === file) ?? ts.sys.readFile(file)
  const program = ts.createProgram(
    sources.map(pathOf),
    { ...options, types: ['node'], incremental: false, ...overrides },
    host,
  )
  const typed = { languageOptions: { parser, parserOptions: { programs: [program] } } }

  return (source: string) => ({
    typeErrors: program
      .getSemanticDiagnostics(program.getSourceFile(pathOf(source)))
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
    problems: new Linter({ cwd: root }).verify(source, [typed, recommended], pathOf(source)),
  })
}

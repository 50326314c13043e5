import js from '@eslint/js'
import importX, { createNodeResolver } from 'eslint-plugin-import-x'
import globals from 'globals'
import { require } from 'tsx/cjs/api'
import tseslint from 'typescript-eslint'

// From its source, so that linting needs no build.
const { recommended } = require('./packages/eslint/src/index.ts', import.meta.url)

/** A package imports only from the rows above its own. */
const core = ['kernel', 'functor', 'monad', 'monad-error', 'async', 'concurrent', 'runtime', 'effect']
const rows = [
  ...core.map((name) => [name]),
  ['std'],
  ['stream'],
  ['instrument'],
  ['facade'],
  ['fp-ts'],
  ['io', 'promise', 'rxjs'],
  ['io-ts', 'node', 'effect-ts', 'opentelemetry'],
  ['testkit'],
  ['laws'],
  ['eslint'],
]

/** The one package that may load each optional peer, and Node's own modules. */
const owners = {
  rxjs: 'rxjs',
  'io-ts': 'io-ts',
  piscina: 'node',
  'fast-check': 'laws',
  effect: 'effect-ts',
  '@opentelemetry/api': 'opentelemetry',
  typescript: 'eslint',
  'node:.*': 'node',
}

const packageOrder = rows.flatMap((row, index) =>
  row.map((name) => {
    const above = rows.slice(0, index).flat()
    const patterns = [
      { regex: `^(polyfx|@polyfx/(?!(${above.join('|')})$))`, message: `${name} may import only: ${above.join(', ')}` },
      { regex: `^(\\.\\./){2,}(${rows.flat().join('|')})(/|$)|/src(/|$)`, message: 'Import a package by its name.' },
      { regex: '^fp-ts', allowTypeImports: true, message: 'Only the types of fp-ts: loading it is slow.' },
      ...Object.entries(owners)
        .filter(([, owner]) => owner !== name)
        .map(([module, owner]) => ({ regex: `^${module}(/|$)`, message: `Only ${owner} may import this.` })),
    ]
    return {
      files: [`packages/${name}/src/**`],
      rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
    }
  }),
)

export default tseslint.config(
  { ignores: ['**/dist', '.build', 'coverage', 'docs/api'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts', '.mjs', '.js'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createNodeResolver({ extensions: ['.ts', '.mjs', '.js'] })],
    },
    rules: {
      'import-x/no-cycle': ['error', { ignoreExternal: true, includeTypes: true }],
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
      // An `fx` block need not bind anything.
      'require-yield': 'off',
    },
  },
  {
    files: ['src/**', 'packages/*/src/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['examples/**/*.ts'],
    extends: [recommended],
    languageOptions: { parserOptions: { project: 'tsconfig.json', tsconfigRootDir: import.meta.dirname } },
  },
  ...packageOrder,
)

import { noAwaitEffect } from './no-await-effect'
import { noFloatingEffect } from './no-floating-effect'
import { noLoggedEffect } from './no-logged-effect'
import { noNestedEffect, noNestedPromise } from './no-nested'
import { noStringifiedEffect } from './no-stringified-effect'
import { noTruthyEffect } from './no-truthy-effect'

// These types are spelled out, and not ESLint's own, so that polyfx needs no version of ESLint in particular.

interface Plugin {
  meta: { name: string }
  rules: Record<string, { create(context: unknown): Record<string, (node: unknown) => void> }>
}

interface Config {
  name: string
  files: string[]
  plugins: { polyfx: Plugin }
  rules: Record<string, 'error'>
}

/**
 * The lint rules as an ESLint plugin, for a configuration that picks among them.
 *
 * Set `plugins: { polyfx: plugin }`, and name each rule as `polyfx/no-floating-effect`. {@link recommended} does that
 * for all of them. They read types, and throw on a file that has no type information.
 *
 * - `no-floating-effect`: an effect as a statement, even after `void` or `throw`; a `$(…)` with no `yield*`;
 *   `items.map(save)` as a statement; an effect returned to `forEach`, a timer or an event handler. It lets a callback
 *   return one if that is declared to give `any` or `unknown`, unless it is a handler of the DOM.
 * - `no-await-effect`: `await effect`, and effects in `Promise.all`, its kin, or `for await`.
 * - `no-nested-effect`: an effect that becomes the result of another, through `later`, `map`, `as`, `handleError`, a
 *   block's `return`, or a function of your own of that shape. If you mean it, write the type: `IO<IO<number>>`.
 * - `no-nested-promise`: a Promise or an `async` function in those places, unless a written type asks for it.
 * - `no-truthy-effect`: an effect in the test of an `if`, a loop or a `? :`, after `!`, before `&&` or `||`, in
 *   `Boolean` or `assert`, compared with `null` or `undefined`, or returned to an array's `filter`, `find`, `some` or
 *   `every`. It lets you test an effect that may be missing: one whose type says so, or that comes from a lookup such
 *   as `jobs[0]`. It also allows `if (!job) throw …`, unless `job` gives a boolean, `null` or `undefined`. Without
 *   `strictNullChecks` it reports nothing.
 * - `no-stringified-effect`: an effect in a template with no tag, a `+`, `String`, `toString`, `join` or
 *   `JSON.stringify`. It leaves alone an effect type that has its own `toString`, or for JSON, `toJSON` or data fields.
 *   To describe bad input, a `TypeError` may quote any effect, and another error may quote a parameter.
 * - `no-logged-effect`: an effect given to `log`, `info`, `error` or the like, of `console` or of an object whose name
 *   or type is `log` or ends in `logger`. It leaves alone a method that asks for an effect.
 *
 * Where the cure is plain, an editor offers it. `--fix` does not apply it, since it changes what the program does.
 *
 * An effect is a `Kind<F, A>` for any `F`, or a type that extends or implements it, as Resources and Streams do. A type
 * that only has the fields `_URI` and `_A`, such as a newtype or fp-ts's `HKT<'Option', A>`, counts once your project
 * has an instance for its URI, or writes that URI in a `Kind`. A value of type `any` or `unknown` never counts.
 */
export const plugin: Plugin = {
  meta: { name: 'polyfx' },
  rules: {
    'no-floating-effect': noFloatingEffect,
    'no-await-effect': noAwaitEffect,
    'no-nested-effect': noNestedEffect,
    'no-nested-promise': noNestedPromise,
    'no-truthy-effect': noTruthyEffect,
    'no-stringified-effect': noStringifiedEffect,
    'no-logged-effect': noLoggedEffect,
  },
}

/**
 * An ESLint configuration that makes every rule of {@link plugin} an error in TypeScript files.
 *
 * The rules read types, so use typescript-eslint's parser, and have your files in a `tsconfig.json`.
 *
 * @example
 * ```ts
 * // eslint.config.mjs
 * import { defineConfig } from 'eslint/config'
 * import { recommended } from 'polyfx/eslint'
 * import tseslint from 'typescript-eslint'
 *
 * export default defineConfig({
 *   files: recommended.files,
 *   extends: [tseslint.configs.base, recommended],
 *   languageOptions: { parserOptions: { projectService: true } },
 *   rules: { 'polyfx/no-logged-effect': 'warn' }, // If you log effects on purpose.
 * })
 *
 * console.log(recommended.rules['polyfx/no-logged-effect']) // => error
 * ```
 */
export const recommended: Config = {
  name: 'polyfx/recommended',
  files: ['**/*.{ts,tsx,mts,cts}'],
  plugins: { polyfx: plugin },
  rules: {
    'polyfx/no-floating-effect': 'error',
    'polyfx/no-await-effect': 'error',
    'polyfx/no-nested-effect': 'error',
    'polyfx/no-nested-promise': 'error',
    'polyfx/no-truthy-effect': 'error',
    'polyfx/no-stringified-effect': 'error',
    'polyfx/no-logged-effect': 'error',
  },
}

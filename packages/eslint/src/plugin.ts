import { noAwaitEffect } from './no-await-effect'
import { noFloatingEffect } from './no-floating-effect'
import { noNestedEffect, noNestedPromise } from './no-nested'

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

/** The rules as an ESLint plugin, for a configuration that picks among them. Each needs type information. */
export const plugin: Plugin = {
  meta: { name: 'polyfx' },
  rules: {
    'no-floating-effect': noFloatingEffect,
    'no-await-effect': noAwaitEffect,
    'no-nested-effect': noNestedEffect,
    'no-nested-promise': noNestedPromise,
  },
}

/** An ESLint configuration that makes every rule an error in TypeScript files. They need type information. */
export const recommended: Config = {
  name: 'polyfx/recommended',
  files: ['**/*.{ts,tsx,mts,cts}'],
  plugins: { polyfx: plugin },
  rules: {
    'polyfx/no-floating-effect': 'error',
    'polyfx/no-await-effect': 'error',
    'polyfx/no-nested-effect': 'error',
    'polyfx/no-nested-promise': 'error',
  },
}

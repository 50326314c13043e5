export * from '@polyfx/eslint'

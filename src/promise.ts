export * from '@polyfx/promise'

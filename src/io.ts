export * from '@polyfx/io'

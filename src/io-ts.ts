export * from '@polyfx/io-ts'

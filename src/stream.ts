export * from '@polyfx/stream'

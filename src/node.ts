export * from '@polyfx/node'

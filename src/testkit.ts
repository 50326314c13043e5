export * from '@polyfx/testkit'

export * from '@polyfx/std'

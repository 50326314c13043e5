export * from '@polyfx/effect-ts'

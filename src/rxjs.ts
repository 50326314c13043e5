export * from '@polyfx/rxjs'

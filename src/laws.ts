export * from '@polyfx/laws'

export * from './coordination'
export * from './modules'
export * from './resource'
export * from './schedule'

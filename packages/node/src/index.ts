export { runMain } from './main/run-main'
export { WorkerPool, type WorkerPoolOptions, type WorkerTaskName } from './worker-pool'
export { writeTo, type WriteToOptions } from './write-to'

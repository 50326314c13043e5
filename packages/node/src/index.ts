export { runMain, type RunMainOptions } from './main/run-main'
export { writeTo, type WriteToOptions } from './write-to'
export { WorkerPool, type WorkerPoolOptions, type WorkerTaskName } from './pool/worker-pool'

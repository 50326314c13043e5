export { runMain } from './run-main'
export { WorkerPool, type WorkerPoolOptions, type WorkerTaskName } from './worker-pool'

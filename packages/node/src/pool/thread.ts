import { clearTimeout, setTimeout } from 'node:timers'
import { MessageChannel, receiveMessageOnPort, type Worker } from 'node:worker_threads'
import { Outcome } from '@polyfx/monad-error'
import type { Piscina } from 'piscina'
import { type Notice, type Packed, unpack } from './protocol'

/** How long an idle thread that is to stop may go on with files. */
const GRACE_MS = 1000

/** A call of one of the functions that the module at `path` exports. */
export interface Call {
  readonly path: string
  readonly name: string
  readonly input: unknown
}

/**
 * One worker thread, with one task at a time. It has a piscina to itself, since a shared one neither tells which
 * thread has a task nor lets a thread be retired. Once it has crashed it takes no more tasks.
 */
export class Thread {
  /** Resolves when the thread has exited, and all that it sent has been passed on. */
  readonly exited: Promise<void>
  isUsable = true
  private readonly channel = new MessageChannel()
  private readonly connected: Promise<unknown>
  private isConnected = false
  private isStopped = false
  private task: { readonly name: string; readonly answer: (outcome: Outcome<unknown>) => void } | undefined = undefined

  constructor(
    private readonly pool: Piscina,
    private readonly filename: string,
    private readonly reportError: (error: unknown) => void,
  ) {
    const { port1, port2 } = this.channel
    // Piscina repeats the thread's own event.
    pool.on('error', () => undefined)
    this.connected = pool.run(port2, { filename, name: 'connect', transferList: [port2] as never })
    this.connected.then(
      () => (this.isConnected = true),
      (error: unknown) => this.onDeath(error),
    )
    port1.on('message', (notice: Notice) => this.onNotice(notice)).unref()
    const worker = pool.threads[0] as Worker
    worker.prependListener('error', (error) => this.onDeath(error))
    this.exited = new Promise((resolve) =>
      worker.prependListener('exit', (code) => {
        this.takeNotices()
        const why = `WorkerPool.run: the thread exited with code ${code} during ${this.task?.name}`
        if (this.task) this.onDeath(new Error(why))
        else this.stop(Outcome.cancelled)
        port1.close()
        resolve()
      }),
    )
  }

  /** Starts a task. `answer` is called once, after the task's output has been passed on. */
  run(call: Call, answer: (outcome: Outcome<unknown>) => void): void {
    const task = (this.task = { name: call.name, answer })
    const finish = (outcome: Outcome<unknown>): void => {
      this.takeNotices()
      if (this.task !== task) return
      this.task = undefined
      if (!this.isUsable) this.retire()
      answer(outcome)
    }
    const send = (): Promise<unknown> | undefined =>
      this.task === task ? this.pool.run(call, { filename: this.filename, name: 'run' }) : undefined
    Promise.resolve(this.isConnected ? send() : this.connected.then(send)).then(
      (value) => finish(Outcome.completed(value)),
      (error: { thrown?: Packed }) =>
        finish(Outcome.failed(error.thrown ? unpack(error.thrown) : explain(error, call.name))),
    )
  }

  /** Stops the thread at once. When it has exited, its task, if any, ends with `outcome`. */
  stop(outcome: Outcome<unknown>): void {
    const { task } = this
    this.task = undefined
    this.isUsable = false
    if (!this.isStopped) void this.pool.destroy()
    this.isStopped = true
    if (task) void this.exited.then(() => task.answer(outcome))
  }

  /** Stops the thread. If it has a task, that fails with `error`; if not, writes under way get a moment to finish. */
  close(error: unknown): void {
    if (this.task) this.stop(Outcome.failed(error))
    else if (this.isUsable) this.retire()
  }

  private retire(): void {
    this.isUsable = false
    if (this.isStopped) return
    const stop = (): void => {
      clearTimeout(limit)
      this.stop(Outcome.cancelled)
    }
    const limit = setTimeout(stop, GRACE_MS)
    this.pool.run(undefined, { filename: this.filename, name: 'finishWrites' }).then(stop, stop)
  }

  private takeNotices(): void {
    for (let next; (next = receiveMessageOnPort(this.channel.port1));) this.onNotice(next.message as Notice)
  }

  private onNotice(notice: Notice): void {
    if ('stream' in notice) {
      const answer = (): void => this.channel.port1.postMessage(undefined)
      return void process[notice.stream].write(notice.bytes, notice.wantsAnswer ? answer : undefined)
    }
    const error = notice.crash ? unpack(notice.crash) : new Error('WorkerPool: a thread threw what cannot be copied')
    if (this.task && !notice.isLeftover) return this.stop(Outcome.failed(explain(error, this.task.name)))
    this.reportError(error)
    if (!this.task && this.isUsable) this.retire()
    this.isUsable = false
  }

  private onDeath(cause: unknown): void {
    this.takeNotices()
    if (this.isStopped) return
    const error = this.isConnected ? cause : new Error('WorkerPool.run: a worker thread could not start', { cause })
    if (!this.task) this.reportError(error)
    this.stop(Outcome.failed(error))
  }
}

/** For an error that the task did not throw itself. */
function explain(error: unknown, name: string): unknown {
  if ((error as Error | undefined)?.name !== 'DataCloneError') return error
  const why = 'cannot be copied between threads. Use plain data, with no functions.'
  return new TypeError(`WorkerPool.run: the input, result or error of ${name} ${why}`, { cause: error })
}

/*
 * On workerd, a timer or a socket belongs to the request whose event is being handled, and ends with that request.
 * So a fiber that another request wakes must not go on there. The one way back is a Promise: the host runs its
 * callbacks in the request that made it.
 */

/** The way back to the request that is being served when this is made. */
export class RequestContext {
  private readonly jobs: Array<() => void> = []
  private wake!: () => void

  constructor() {
    this.listen()
  }

  /** Calls `job` soon, in that request. If the request has ended, the host drops it, as it does an `await`. */
  send(job: () => void): void {
    this.jobs.push(job)
    this.wake()
  }

  private listen(): void {
    void new Promise<void>((resolve) => (this.wake = resolve)).then(() => {
      this.listen()
      for (const job of this.jobs.splice(0)) job()
    })
  }
}

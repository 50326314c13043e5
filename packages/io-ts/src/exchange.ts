import type { Canceller, Runtime, Waiter } from '@polyfx/async'
import { Outcome } from '@polyfx/monad-error'
import { cancelOnAbort } from '@polyfx/runtime'
import type { Decoder } from 'io-ts'
import { BodyReader } from './body'
import { ExchangeSettings } from './exchange-settings'
import { sendFailure } from './network-failure'
import { decodeReply, hasNoBody } from './reply'
import type { Prepared } from './request'

/** What `fetchJsonResponse` returns: a successful reply, with its body decoded. */
export interface JsonResponse<A> {
  /** From 200 to 299. */
  readonly status: number
  /** The headers of the reply, such as `Link` or `ETag`. */
  readonly headers: Headers
  /** The address that answered, after any redirects. */
  readonly url: string
  /** The body, as the codec decoded it. */
  readonly body: A
}

/** One run of a request, from sending it to the decoded body. */
export class Exchange<A> implements Canceller {
  private readonly controller = new AbortController()
  private body: BodyReader | undefined = undefined
  private stopWatching: (() => void) | undefined = undefined
  private over = false

  constructor(
    private readonly request: Prepared,
    private readonly waiter: Waiter<JsonResponse<A>>,
  ) {}

  get waitsOn(): string {
    return this.request.call.where
  }

  /** Sends the request. Throws if the caller's signal is aborted, or the body cannot be sent again. */
  start(codec: Decoder<unknown, A>, runtime: Runtime): this {
    const { signal, initFor } = this.request
    if (signal?.aborted) throw signal.reason
    const init = initFor(this.controller.signal)
    this.stopWatching = signal && cancelOnAbort(signal, { cancel: () => this.end(Outcome.failed(signal.reason)) })
    this.perform(codec, init, runtime).catch((error: unknown) => this.end(Outcome.failed(error)))
    return this
  }

  cancel(): void {
    this.end(Outcome.cancelled)
  }

  private async perform(codec: Decoder<unknown, A>, init: RequestInit, runtime: Runtime): Promise<void> {
    const { request } = this
    let response: Response
    try {
      response = await (request.fetch ?? fetch)(request.url.href, init)
    } catch (error) {
      throw this.over ? error : sendFailure(error, request)
    }
    const reader = (this.body = new BodyReader(response))
    if (this.over) return reader.stop()
    if (hasNoBody(request.method, response)) reader.stop()
    const body = await decodeReply(codec, response, reader, new ExchangeSettings(request, response), runtime)
    const { status, headers, url } = response
    this.end(Outcome.completed({ status, headers, url: url || request.url.href, body }))
  }

  private end(outcome: Outcome<JsonResponse<A>>): void {
    if (this.over) return
    this.over = true
    this.stopWatching?.()
    // An unread reply would hold its socket, and so would a body that is still being sent.
    if (outcome._tag !== 'Completed' && (!this.body?.whole || this.request.method !== 'GET')) {
      this.controller.abort(outcome._tag === 'Failed' ? outcome.error : undefined)
      // The platform's `fetch` ends the body on an abort by itself. A stand-in may not.
      this.body?.stop()
    }
    this.waiter.resume(outcome)
  }
}

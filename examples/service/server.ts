import type { Socket } from 'node:net'
import fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify'
import { type ConcurrentEffect, fn, type Kind } from 'polyfx'
import { span } from 'polyfx/opentelemetry'
import { catchRaise, type Raise, Resource, runInScope, Scope } from 'polyfx/std'
import { isUnavailable } from './connection'
import { describeError, type Log, requestId } from './log'
import type { Refusal } from './order'
import { isOutage } from './prices'

/** Gives the body of the reply, or raises a refusal. */
export type Handler<F> = (raise: Raise<F, Refusal>, request: FastifyRequest, reply: FastifyReply) => Kind<F, unknown>

export type Routes<F> = ReadonlyArray<{ method: 'GET' | 'POST'; url: string; handler: Handler<F> }>

interface Needs<F> {
  F: ConcurrentEffect<F>
  routes: Routes<F>
  log: Log<F>
  port: number
}

const MAX_BODY_BYTES = 16_384
// An id of 100 characters, each of four bytes, each written as %XX.
const MAX_PARAM_LENGTH = 1200
const DRAIN_MS = 5000
const statusOf = { BadInput: 400, UnknownOrder: 404, SoldOut: 409, AlreadyPlaced: 409, UnknownItem: 422 }

/** Node does not count a connection as idle before its first request, and would wait for it. */
function dropUnusedOnClose(app: FastifyInstance): void {
  const sockets = new Set<Socket>()
  app.server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))))
  app.addHook('preClose', async () => {
    for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy()
  })
}

/** Serves the routes on loopback while it is held, and gives its address. */
export function liveServer<F>({ F, routes, log, port }: Needs<F>): Resource<F, string> {
  /** The whole of one request: its id, its span, and the replies to a raise and to a failure. */
  const respond = (handler: Handler<F>, request: FastifyRequest, reply: FastifyReply) => {
    const answer = (status: number, body: object) => F.later(() => (reply.code(status), body))
    const refuse = (refusal: Refusal) => answer(statusOf[refusal.error], refusal)
    const fail = (error: unknown) =>
      F.followedBy(
        log('failed', { error: describeError(error) }),
        isOutage(error) || isUnavailable(error)
          ? answer(503, { error: 'Unavailable' })
          : answer(500, { error: 'Internal' }),
      )
    const handled = catchRaise(F, (raise: Raise<F, Refusal>) => handler(raise, request, reply), refuse)
    const traced = span(F, `${request.method} ${request.routeOptions.url}`, handled)
    // Masked, so that a failure is logged even when the connection has closed meanwhile.
    const logged = F.uncancellable((poll) => F.handleErrorWith(poll(traced), fail))
    return requestId.provide(F, request.id, F.onCancel(logged, log('cancelled')))
  }

  function build(requests: Scope<F>): FastifyInstance {
    const app = fastify({
      bodyLimit: MAX_BODY_BYTES,
      exposeHeadRoutes: false,
      routerOptions: { maxParamLength: MAX_PARAM_LENGTH },
    })
    // The routes get the bytes, and decode them themselves.
    app.removeAllContentTypeParsers()
    app.addContentTypeParser('application/json', { parseAs: 'buffer' }, (_, body, done) => done(null, body))
    dropUnusedOnClose(app)
    for (const { method, url, handler } of routes) {
      const run = (request: FastifyRequest, reply: FastifyReply) => {
        const gone = new AbortController()
        reply.raw.setHeader('x-request-id', request.id).once('close', () => {
          gone.abort()
          // Otherwise a connection that is kept alive would hold up the shutdown.
          if (!app.server.listening) app.server.closeIdleConnections()
        })
        return runInScope(F, requests, respond(handler, request, reply), { signal: gone.signal })
      }
      app.route({ method, url, handler: run })
    }
    return app
  }

  // It stops accepting, and waits for the replies. Dropping a connection at the deadline cancels its request.
  const close = fn(F, function* close($, app: FastifyInstance) {
    yield* $(log('stopping'))
    const dropAll = F.later(() => app.server.closeAllConnections())
    yield* $(
      F.timeoutTo(
        F.effect(() => app.close()),
        DRAIN_MS,
        dropAll,
      ),
    )
  })

  // The scope is released last: it waits for cancelled requests to roll back, before the database may close.
  return Resource.monad(F).fx(function* ($) {
    const requests = yield* $(Scope.make(F))
    const app = yield* $(
      Resource.make(
        F,
        F.later(() => build(requests)),
        close,
      ),
    )
    const listen = F.effect(() => app.listen({ port, host: '127.0.0.1' }))
    return yield* $(
      Resource.lift(
        F,
        F.uncancellable(() => listen),
      ),
    )
  })
}

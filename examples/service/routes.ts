import type { FastifyReply, FastifyRequest } from 'fastify'
import { type Concurrent, fn, type Outcome } from 'polyfx'
import { DecodeError, decodeJson, LimitError } from 'polyfx/io-ts'
import { writeTo } from 'polyfx/node'
import type { Raise } from 'polyfx/std'
import type { Log } from './log'
import { Order, type Refusal, Text } from './order'
import type { Orders } from './orders'
import type { Reports } from './reports'
import type { Routes } from './server'

interface Needs<F> {
  F: Concurrent<F>
  orders: Orders<F>
  reports: Reports<F>
  log: Log<F>
}

/** An export whose client has stopped reading is cut after so long, as it holds a connection to the database. */
const STALL_MS = 30_000

export function liveRoutes<F>({ F, orders, reports, log }: Needs<F>): Routes<F> {
  const readOrder = (raise: Raise<F, Refusal>, body: unknown) =>
    F.handleErrorWith(decodeJson(F, Order, Buffer.isBuffer(body) ? body : ''), (error) =>
      error instanceof DecodeError || error instanceof LimitError
        ? raise({ error: 'BadInput', message: error.message })
        : F.throwError(error),
    )

  const post = fn(F, function* postOrder($, raise: Raise<F, Refusal>, request: FastifyRequest, reply: FastifyReply) {
    const order = yield* $(readOrder(raise, request.body))
    const cents = yield* $(orders.place(raise, order))
    yield* $(log('placed', { id: order.id }))
    reply.code(201)
    return { id: order.id, cents }
  })

  const get = fn(F, function* getOrder($, raise: Raise<F, Refusal>, request: FastifyRequest) {
    const { id } = request.params as { id: string }
    // An id that Postgres refuses would fail the whole batch, with other clients' lookups in it.
    const order = Text.is(id) ? yield* $(reports.find(id)) : undefined
    return order ?? (yield* $(raise({ error: 'UnknownOrder', id })))
  })

  const exportAll = fn(F, function* exportOrders($, _raise: unknown, _request: unknown, reply: FastifyReply) {
    // Until the first line, a failure can still get a status. After it, only a cut connection tells the client.
    const begin = () => {
      if (!reply.sent) reply.hijack().raw.setTimeout(STALL_MS).setHeader('content-type', 'application/jsonl')
      return reply.raw
    }
    const end = ({ _tag }: Outcome<void>) =>
      F.later(() => (_tag === 'Completed' ? begin().end() : reply.sent && reply.raw.destroy()))
    const lines = reports.all.map((order) => (begin(), `${JSON.stringify(order)}\n`))
    yield* $(F.guaranteeCase(writeTo(F, lines, reply.raw, { end: false }), end))
  })

  return [
    { method: 'POST', url: '/orders', handler: post },
    { method: 'GET', url: '/orders', handler: exportAll },
    { method: 'GET', url: '/orders/:id', handler: get },
  ]
}

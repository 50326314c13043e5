import type { FastifyReply, FastifyRequest } from 'fastify'
import { type Concurrent, fn } from 'polyfx'
import { DecodeError, decodeJson, LimitError } from 'polyfx/io-ts'
import { writeTo } from 'polyfx/node'
import type { Raise } from 'polyfx/std'
import type { Log } from './log'
import { Order, type Refusal } from './order'
import type { Orders } from './orders'
import type { Routes } from './server'

export function liveRoutes<F>({ F, orders, log }: { F: Concurrent<F>; orders: Orders<F>; log: Log<F> }): Routes<F> {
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

  const exportAll = fn(F, function* exportOrders($, _raise: unknown, _request: unknown, reply: FastifyReply) {
    reply.hijack().raw.setHeader('content-type', 'application/jsonl')
    const lines = orders.all.map((order) => `${JSON.stringify(order)}\n`)
    yield* $(writeTo(F, lines, reply.raw))
  })

  return [
    { method: 'POST', url: '/orders', handler: post },
    { method: 'GET', url: '/orders', handler: exportAll },
  ]
}

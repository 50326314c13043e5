import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { loadAndStop } from './load'
import { jsonLines, launch } from './running'

interface Tables {
  orders: { id: string; customer: string; confirmed: boolean }[]
  lines: { order_id: string; item: string; quantity: number }[]
  stock: { item: string; available: number }[]
}

const interpreters = ['io', 'promise', 'observable']
const folder = mkdtempSync(join(tmpdir(), 'polyfx-service-'))
const runs = new Map<string, Awaited<ReturnType<typeof loadAndStop>>>()
let tables: Tables

// They share one database, as making one is most of the cost.
beforeAll(async () => {
  for (const [seed, name] of interpreters.entries()) runs.set(name, await loadAndStop(name, folder, seed))
  tables = JSON.parse((await launch('examples/service/test/dump.ts', [folder]).ended).stdout)
}, 600_000)
afterAll(() => rmSync(folder, { recursive: true }))

describe.each(interpreters)('under load, disconnects, upstream faults and a SIGTERM, on %s', (name) => {
  const run = () => runs.get(name)!
  const stored = () => tables.orders.filter(({ id }) => id.startsWith(`${name}-`))

  test('every acknowledged order is stored, and was acknowledged once', () => {
    const acknowledged = run().replies.flatMap(({ id, status }) => (status === 201 ? [id] : []))
    expect(acknowledged.length).toBeGreaterThanOrEqual(50)
    expect(new Set(acknowledged).size).toBe(acknowledged.length)
    expect(stored().map(({ id }) => id)).toEqual(expect.arrayContaining(acknowledged))
  })

  test('every stored order is whole, as it was sent, and confirmed', () => {
    for (const { id, customer, confirmed } of stored()) {
      const lines = tables.lines
        .filter((line) => line.order_id === id)
        .map(({ item, quantity }) => ({ item, quantity }))
      expect({ id, customer, lines, confirmed }).toEqual({
        ...run().sent.find((order) => order.id === id),
        confirmed: true,
      })
    }
  })

  test('it answers what it had accepted, returns every connection and exits cleanly', () => {
    expect(run()).toMatchObject({ code: 143, stderr: '', sessions: 0 })
    // The price service may be out just then.
    expect([201, 503]).toContain(run().lastStatus)
    expect(run().replies.filter(({ status }) => ![201, 409, 422, 503].includes(status))).toEqual([])
  })

  test("the client's mistakes get a 4xx that names them", () => {
    expect(run().refusals).toMatchObject([
      { status: 201, cents: 700 },
      { status: 409, error: 'AlreadyPlaced' },
      { status: 409, error: 'SoldOut', item: 'truffle' },
      { status: 422, error: 'UnknownItem', item: '../session' },
      { status: 400, message: expect.stringContaining('1 to 20 lines') },
      { status: 400, message: expect.stringContaining('$.lines[0].item') },
      { status: 400, error: 'BadInput' },
      { status: 413 },
    ])
  })

  test('the export has every order so far, those of earlier runs too', () => {
    const upTo = tables.orders.findIndex(({ id }) => id === `${name}-0`)
    expect(run().exported.map(({ id }) => id)).toEqual(tables.orders.slice(0, upTo + 1).map(({ id }) => id))
    expect(run().exported.at(-1).lines).toEqual([{ item: 'tea', quantity: 2, cents: 350 }])
  })

  test('a request has its id in the log, and its spans nest', () => {
    const lines = jsonLines(run().stdout)
    expect(lines.find(({ event }) => event === 'placed')).toEqual({
      request: 'req-1',
      event: 'placed',
      id: `${name}-0`,
    })
    const [lookUp, transaction, request] = lines.filter(({ span }) => span)
    expect(request).toMatchObject({ span: 'POST /orders' })
    expect(lookUp).toMatchObject({ span: 'look up price', parent: request.id })
    expect(transaction).toMatchObject({ span: 'transaction', parent: request.id })
  })
})

test('the stock has gone down by exactly what is stored', () => {
  const sold = (item: string) => tables.lines.reduce((sum, line) => sum + (line.item === item ? line.quantity : 0), 0)
  const before = Object.fromEntries(tables.stock.map(({ item, available }) => [item, available + sold(item)]))
  expect(before).toEqual({ tea: 1e6, coffee: 1e6, cake: 1e6, truffle: 10 })
})

test('--help exits with 0, and a bad flag with 2', async () => {
  const main = (...args: string[]) => launch('examples/service/main.ts', args).ended
  expect(await main('--help')).toMatchObject({ code: 0, stdout: expect.stringContaining('--interpreter') })
  expect(await main('--port', 'x')).toMatchObject({ code: 2, stderr: expect.stringContaining('--port must be') })
})

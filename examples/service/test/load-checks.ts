import type { loadAndStop } from './load'
import { jsonLines } from './running'
import type { Tables } from './tables'

export type Run = Awaited<ReturnType<typeof loadAndStop>>

/** What must hold after `loadAndStop`, on any database. */
export function checkLoad(name: string, run: () => Run, tables: () => Tables): void {
  const stored = () => tables().orders.filter(({ id }) => id.startsWith(`${name}-`))

  test('every acknowledged order is stored, and was acknowledged once', () => {
    const acknowledged = run().replies.flatMap(({ id, status }) => (status === 201 ? [id] : []))
    expect(acknowledged.length).toBeGreaterThanOrEqual(50)
    expect(new Set(acknowledged).size).toBe(acknowledged.length)
    expect(stored().map(({ id }) => id)).toEqual(expect.arrayContaining(acknowledged))
  })

  test('every stored order is whole, as it was sent, and confirmed', () => {
    for (const { id, customer, confirmed } of stored()) {
      const lines = tables()
        .lines.filter((line) => line.order_id === id)
        .map(({ item, quantity }) => ({ item, quantity }))
      expect({ id, customer, lines, confirmed }).toEqual({
        ...run().sent.find((order) => order.id === id),
        confirmed: true,
      })
    }
  })

  test('it answers what it had accepted, returns every connection and exits cleanly', () => {
    expect(run()).toMatchObject({ code: 143, sessions: 0 })
    expect(run().exitMs).toBeLessThan(10_000)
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
    const upTo = tables().orders.findIndex(({ id }) => id === `${name}-0`)
    expect(run().exported.map(({ id }) => id)).toEqual(
      tables()
        .orders.slice(0, upTo + 1)
        .map(({ id }) => id),
    )
    expect(run().exported.at(-1).lines).toEqual([{ item: 'tea', quantity: 2, cents: 350 }])
  })

  test('an order can be looked up', () => {
    expect(run().found).toMatchObject([
      { status: 200, id: `${name}-0`, lines: [{ item: 'tea', quantity: 2, cents: 350 }] },
      { status: 404, error: 'UnknownOrder' },
      { status: 404, error: 'UnknownOrder' },
    ])
  })

  test('a request has its id in the log, and its spans nest', () => {
    const lines = jsonLines(run().stdout)
    expect(lines.find(({ event }) => event === 'placed')).toEqual({
      request: 'req-1',
      event: 'placed',
      id: `${name}-0`,
    })
    const request = lines.find(({ span }) => span === 'POST /orders')
    const children = lines.filter(({ parent }) => parent === request.id)
    expect(children.map(({ span }) => span)).toEqual(['look up price', 'database.transaction'])
  })

  test('the stock has gone down by exactly what is stored', () => {
    const sold = (item: string) =>
      tables().lines.reduce((sum, line) => sum + (line.item === item ? line.quantity : 0), 0)
    const before = Object.fromEntries(tables().stock.map(({ item, available }) => [item, available + sold(item)]))
    expect(before).toEqual({ tea: 1e6, coffee: 1e6, cake: 1e6, truffle: 10 })
  })
}

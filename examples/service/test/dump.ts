// Prints the tables of a database that the service has left, so that the test need not take the service's word.
import { PGlite } from '@electric-sql/pglite'

async function dump(folder: string | undefined) {
  const postgres = await PGlite.create(folder)
  const orders = await postgres.query('SELECT id, customer, confirmed FROM orders ORDER BY position')
  const lines = await postgres.query('SELECT order_id, item, quantity FROM lines ORDER BY position')
  const stock = await postgres.query('SELECT item, available FROM stock')
  console.log(JSON.stringify({ orders: orders.rows, lines: lines.rows, stock: stock.rows }))
  await postgres.close()
}

void dump(process.argv[2])

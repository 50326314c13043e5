export interface Tables {
  orders: { id: string; customer: string; confirmed: boolean }[]
  lines: { order_id: string; item: string; quantity: number }[]
  stock: { item: string; available: number }[]
}

/** Reads the tables that the service has left, so that a test need not take the service's word. */
export const readTables = async (query: (text: string) => Promise<unknown[]>) =>
  ({
    orders: await query('SELECT id, customer, confirmed FROM orders ORDER BY position'),
    lines: await query('SELECT order_id, item, quantity FROM lines ORDER BY position'),
    stock: await query('SELECT item, available FROM stock'),
  }) as Tables

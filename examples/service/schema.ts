/**
 * Makes whatever is missing. It is one statement, and so one transaction. Services that start together take turns at
 * the lock. One that finds the view, which is made last, touches no table that others are using.
 */
export const schema = `DO $$ BEGIN
  PERFORM pg_advisory_xact_lock(hashtext('order service schema'));
  IF to_regclass('orders_with_lines') IS NOT NULL THEN RETURN; END IF;

  CREATE TABLE IF NOT EXISTS stock (item text PRIMARY KEY, available integer NOT NULL CHECK (available >= 0));
  CREATE TABLE IF NOT EXISTS orders (
    id text PRIMARY KEY, position serial UNIQUE, customer text NOT NULL, confirmed boolean NOT NULL DEFAULT false);
  CREATE TABLE IF NOT EXISTS lines (
    order_id text REFERENCES orders, position integer, item text NOT NULL REFERENCES stock,
    quantity integer NOT NULL, cents integer NOT NULL, PRIMARY KEY (order_id, position));
  INSERT INTO stock VALUES ('tea', 1000000), ('coffee', 1000000), ('cake', 1000000), ('truffle', 10)
    ON CONFLICT DO NOTHING;

  CREATE INDEX IF NOT EXISTS unconfirmed_orders ON orders (position) WHERE NOT confirmed;
  CREATE VIEW orders_with_lines AS
    SELECT position, id, customer, confirmed, (
      SELECT json_agg(json_build_object('item', item, 'quantity', quantity, 'cents', cents) ORDER BY lines.position)
      FROM lines WHERE order_id = id) AS lines
    FROM orders;
END $$`

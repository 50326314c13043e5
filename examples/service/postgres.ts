import { PGlite } from '@electric-sql/pglite'
import type { Async } from 'polyfx'
import { Resource } from 'polyfx/std'
import type { Connection } from './database'

const schema = `
  CREATE TABLE IF NOT EXISTS stock (item text PRIMARY KEY, available integer NOT NULL CHECK (available >= 0));
  CREATE TABLE IF NOT EXISTS orders (
    id text PRIMARY KEY, position serial UNIQUE, customer text NOT NULL, confirmed boolean NOT NULL DEFAULT false);
  CREATE TABLE IF NOT EXISTS lines (
    order_id text REFERENCES orders, position integer, item text NOT NULL REFERENCES stock,
    quantity integer NOT NULL, cents integer NOT NULL, PRIMARY KEY (order_id, position));
  INSERT INTO stock VALUES ('tea', 1000000), ('coffee', 1000000), ('cake', 1000000), ('truffle', 10)
    ON CONFLICT DO NOTHING;`

/** Postgres inside this process, in a folder or else in memory. */
export const embeddedPostgres = <F>(F: Async<F>, folder: string | undefined): Resource<F, Connection> =>
  Resource.make(
    F,
    F.effect(() => PGlite.create(folder)),
    (postgres) => F.effect(() => postgres.close()),
  ).chain((postgres) => {
    const migrate = F.effect(() => postgres.exec(schema))
    return Resource.lift(
      F,
      F.as(
        F.uncancellable(() => migrate),
        postgres,
      ),
    )
  })

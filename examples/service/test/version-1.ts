// Makes a data folder of format version 1, as a crash would leave it: with an order that is not confirmed.
import { PGlite } from '@electric-sql/pglite'
import { IO } from 'polyfx/io'
import { lockFolder } from '../folder-lock'

const contents = `
  CREATE TABLE stock (item text PRIMARY KEY, available integer NOT NULL CHECK (available >= 0));
  CREATE TABLE orders (
    id text PRIMARY KEY, position serial UNIQUE, customer text NOT NULL, confirmed boolean NOT NULL DEFAULT false);
  CREATE TABLE lines (
    order_id text REFERENCES orders, position integer, item text NOT NULL REFERENCES stock,
    quantity integer NOT NULL, cents integer NOT NULL, PRIMARY KEY (order_id, position));
  INSERT INTO stock VALUES ('tea', 1000000), ('coffee', 1000000), ('cake', 1000000), ('truffle', 7);
  INSERT INTO orders (id, customer) VALUES ('old', 'me');
  INSERT INTO lines VALUES ('old', 0, 'truffle', 3, 2400);`

const folder = process.argv[2]!

// It dies with the lock in hand, which must not keep the next service out.
const fillAndCrash = IO.effect(async () => {
  await (await PGlite.create(folder)).exec(contents)
  process.kill(process.pid, 'SIGKILL')
})

void IO.runPromise(lockFolder(IO, folder).use(() => fillAndCrash))

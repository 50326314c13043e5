import { resolve } from 'node:path'
import { PGlite } from '@electric-sql/pglite'
import type { Async } from 'polyfx'
import { cooperative, Resource } from 'polyfx/std'
import type { Connection } from './connection'
import { lockFolder } from './folder-lock'
import { schema } from './schema'

/** Postgres inside this process, in a folder or else in memory. It cannot stop a statement, so a cancel waits. */
export const embeddedPostgres = <F>(F: Async<F>, folder: string | undefined): Resource<F, Connection> =>
  Resource.monad(F).fx(function* ($) {
    const path = folder && resolve(folder)
    if (path) yield* $(lockFolder(F, path))
    const start = F.effect(() => PGlite.create(path))
    const postgres = yield* $(Resource.make(F, start, (started) => F.effect(() => started.close())))
    const migrate = cooperative(F, () => postgres.exec(schema))
    yield* $(Resource.lift(F, migrate))
    return { query: <Row>(text: string, values: unknown[]) => postgres.query<Row>(text, values) }
  })

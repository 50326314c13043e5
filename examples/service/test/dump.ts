// Prints the tables in a data folder.
import { PGlite } from '@electric-sql/pglite'
import { readTables } from './tables'

async function dump(folder: string | undefined) {
  const postgres = await PGlite.create(folder)
  console.log(JSON.stringify(await readTables(async (text) => (await postgres.query(text)).rows)))
  await postgres.close()
}

void dump(process.argv[2])

import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { bundle, names } from './bundle'

const input = bundle()

test.each(['with', 'without'])('a fiber keeps its zone, %s AsyncLocalStorage', (stores) => {
  const args = [join(__dirname, 'zones.cjs'), stores]
  const seen = JSON.parse(execFileSync(process.execPath, args, { input, encoding: 'utf8', timeout: 50_000 }))
  for (const name of names) {
    expect(seen[name]).toMatchObject({
      woken: ['view', 'view'],
      paused: ['a', 'b'],
      cancelled: 'view',
      isPendingWhilePaused: true,
      within: ['inner', 'view'],
    })
  }
  // Angular checks its views each time that its zone is left, so that must not happen for each of 200 fibers.
  expect(seen.IO.entries).toBeLessThan(100)
})

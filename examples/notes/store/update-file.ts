// Changing a file that other processes change too, and that any of them may be killed while changing.
//
// The lock is a folder, `<file>.lock`. A writer puts a draft there, under a name of its own, and holds the lock if it
// then finds no other. To save is to rename the draft over the file. So a reader needs no lock: it finds the old text
// or the new, never a part. And a lock that looks abandoned is safe to break, by deleting its draft: if its writer was
// only slow, it has nothing left to rename, and starts again.
import { randomUUID } from 'node:crypto'
import { chmod, mkdir, open, readdir, rename, rm, rmdir, stat, unlink, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Async, Kind } from 'polyfx'
import { retry, Schedule } from 'polyfx/std'
import { hasCode, unless } from './file-system'

/** A save takes milliseconds, so a lock of this age has lost its writer. */
const STALE_MS = 5000

class Busy extends Error {}

const whileBusy = Schedule.exponential(10)
  .capped(200)
  .jittered(0.5, 1.5)
  .upTo(6 * STALE_MS)
  .whileInput((error) => error instanceof Busy)

/**
 * Runs `edit` under the lock of `file`, and saves the text that it gives, if any. Says whether it saved. `edit` may be
 * run more than once. The wait for the lock can be cancelled, but a write that Node has begun cannot.
 */
export function updateFile<F>(F: Async<F>, file: string, edit: Kind<F, string | undefined>): Kind<F, boolean> {
  const lock = `${file}.lock`
  const busy = () => new Busy(`${file} is in use: other programs keep taking ${lock}. Nothing was saved.`)

  const attempt = F.fx(function* ($) {
    const draft = join(lock, randomUUID())
    yield* $.guarantee(F.effect(() => unlock(lock, draft)))
    if (!(yield* $(F.effect(() => tryLock(lock, draft))))) throw busy()
    const text = yield* $(edit)
    if (text === undefined) return false
    if (!(yield* $(F.effect(() => commit(draft, file, text))))) throw busy()
    return true
  })

  return retry(
    F,
    F.uncancellable(() => attempt),
    whileBusy,
  )
}

async function tryLock(lock: string, draft: string): Promise<boolean> {
  try {
    await unless(['EEXIST'], mkdir(lock))
    await writeFile(draft, '', { mode: 0o600 })
  } catch (error) {
    // Either the last writer has just removed the folder, or the lock is a plain file, as version 0.1.0 makes it.
    if (!hasCode(error, ['ENOENT', 'ENOTDIR'])) throw error
    await unless(['EISDIR', 'EPERM'], breakIfStale(lock))
    return false
  }
  const drafts = ((await unless(['ENOENT'], readdir(lock))) ?? []).map((name) => join(lock, name))
  const others = drafts.filter((path) => path !== draft)
  for (const other of others) await breakIfStale(other)
  return others.length === 0
}

async function breakIfStale(path: string): Promise<void> {
  const found = await unless(['ENOENT'], stat(path))
  // A time in the future comes from a clock that has been set back.
  if (found && Math.abs(Date.now() - found.mtimeMs) > STALE_MS) await unless(['ENOENT'], unlink(path))
}

/** Says whether it saved. It does not if the lock has been broken. */
async function commit(draft: string, file: string, text: string): Promise<boolean> {
  const { mode } = await stat(file)
  try {
    // With `r+`, a draft that was deleted is not made again.
    const handle = await open(draft, 'r+')
    await handle
      .writeFile(text)
      .then(() => handle.sync())
      .finally(() => handle.close())
    await chmod(draft, mode)
    await rename(draft, file)
    return true
  } catch (error) {
    if (hasCode(error, ['ENOENT'])) return false
    throw error
  }
}

async function unlock(lock: string, draft: string): Promise<void> {
  await unless(['ENOTDIR'], rm(draft, { force: true }))
  await unless(['ENOENT', 'ENOTDIR', 'ENOTEMPTY', 'EEXIST'], rmdir(lock))
}

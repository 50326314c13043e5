import * as fs from 'node:fs'
import { join } from 'node:path'
import { gate } from '../../../test/support/harness'
import { onEachInterpreter } from '../../../test/support/interpreters'
import { diskStore } from '../store/disk'
import { sample } from '../store/sample'
import { updateFile } from '../store/update-file'
import { sampleFolder, text } from './folder'

const { file, read, entries } = sampleFolder()
const lock = `${file}.lock`

// The clock stands still, so that a lock is stale only where a test dates it so, however slow the machine.
beforeEach(() => void jest.spyOn(Date, 'now').mockReturnValue(Date.now()))
afterEach(() => jest.restoreAllMocks())

const date = (path: string, secondsAgo: number) => fs.utimesSync(path, 0, Date.now() / 1000 - secondsAgo)

/** Leaves a lock as a writer does, or else as one of version 0.1.0 does. */
function leaveLock(kind: string, secondsAgo: number) {
  const path = kind === 'folder' ? join(lock, 'draft') : lock
  if (kind === 'folder') fs.mkdirSync(lock)
  fs.writeFileSync(path, 'half a no')
  date(path, secondsAgo)
  return path
}

onEachInterpreter('updateFile', (make) => {
  const F = make()
  const append = (suffix: string) =>
    updateFile(
      F,
      file,
      F.later(() => read() + suffix),
    )

  it.each([
    ['folder', 6],
    ['folder', -60],
    ['file', 6],
  ])('breaks a lock %s that is %i s old', async (kind, age) => {
    leaveLock(kind, age)
    expect([await F.runPromise(append('a')), read(), entries()]).toEqual([true, `${text}a`, ['notes.json']])
  })

  it.each(['folder', 'file'])(
    'waits for a fresh lock %s, can be cancelled there, and lets readers by',
    async (kind) => {
      const path = leaveLock(kind, 1)
      const waiting = gate()
      const G = make({ setTimer: () => (waiting.open(), () => {}) })
      const outcome = G.race(
        updateFile(G, file, G.of('lost')),
        G.effect(() => waiting.opened),
      )
      expect([await G.runPromise(outcome), read(), fs.existsSync(path)]).toEqual([undefined, text, true])
      expect(await F.runPromise(diskStore(F, file).use(({ listNotes }) => listNotes))).toEqual(sample.notes)
    },
  )

  it('gives up on a lock that stays fresh, and says so', async () => {
    leaveLock('folder', 1)
    let now = 0
    const G = make({ monotonic: () => (now += 10_000) })
    await expect(G.runPromise(updateFile(G, file, G.of('lost')))).rejects.toThrow(/is in use.*Nothing was saved/)
    expect([read(), fs.readdirSync(lock)]).toEqual([text, ['draft']])
  })

  it('starts again if its lock is broken while it works, and so overwrites nothing', async () => {
    let tries = 0
    const slowly = F.fx(function* ($) {
      const before = read()
      if (++tries === 1) {
        date(join(lock, fs.readdirSync(lock)[0]!), 6)
        yield* $(append('a'))
      }
      return `${before}b`
    })
    expect([await F.runPromise(updateFile(F, file, slowly)), tries]).toEqual([true, 2])
    expect([read(), entries()]).toEqual([`${text}ab`, ['notes.json']])
  })

  it('finishes a save that is cancelled midway, and then unlocks', async () => {
    const stop = new AbortController()
    await F.runOutcome(
      updateFile(
        F,
        file,
        F.later(() => (stop.abort(), 'new')),
      ),
      { signal: stop.signal },
    )
    expect([read(), entries()]).toEqual(['new', ['notes.json']])
  })

  it('changes nothing, and unlocks, when the edit fails', async () => {
    await expect(F.runPromise(updateFile(F, file, F.throwError(new Error('no'))))).rejects.toThrow('no')
    expect([read(), entries()]).toEqual([text, ['notes.json']])
  })
})

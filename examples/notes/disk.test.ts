import * as fs from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { right } from 'fp-ts/Either'
import { wire } from 'polyfx/std'
import { onEachInterpreter } from '../../test/support/interpreters'
import { liveModules } from './app'
import { cli } from './cli'
import type { Note } from './domain'
import { diskStore } from './store/disk'
import { sample } from './store/sample'

const text = JSON.stringify(sample)
const edited: Note = { ...sample.notes[0]!, tags: ['new'], version: 2 }

let folder: string
let file: string
let printed: string[]

beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), 'polyfx-notes-test-'))
  file = join(folder, 'notes.json')
  fs.writeFileSync(file, text, { mode: 0o600 })
  printed = []
  for (const method of ['log', 'error'] as const)
    jest.spyOn(console, method).mockImplementation((...parts: unknown[]) => printed.push(parts.join(' ')))
})

afterEach(() => {
  jest.restoreAllMocks()
  fs.rmSync(folder, { recursive: true })
})

const onDisk = () => JSON.parse(fs.readFileSync(file, 'utf8'))

onEachInterpreter('the store on disk', (make) => {
  const F = make()
  const store = () => diskStore(F, file)
  const notes = () => F.runPromise(store().use(({ listNotes }) => listNotes))

  it('keeps a save, the mode of the file and fields that it does not know, and leaves nothing else', async () => {
    fs.writeFileSync(file, JSON.stringify({ ...sample, theme: 'dark' }))
    const { mode } = fs.statSync(file)
    const saves = await F.runPromise(store().use(({ saveNote }) => F.parTraverse([edited, edited], saveNote)))
    expect(saves).toEqual([true, false])
    expect(await notes()).toEqual([edited, sample.notes[1]])
    expect([onDisk().theme, fs.statSync(file).mode, fs.readdirSync(folder)]).toEqual(['dark', mode, ['notes.json']])
  })

  it('refuses a second opening, and leaves the lock to the first', async () => {
    const second = F.handleError(store().use(F.of), (error) => [String(error), fs.existsSync(`${file}.lock`)])
    expect(await F.runPromise(store().use(() => second))).toEqual([expect.stringContaining('is in use'), true])
  })

  it('finishes a save that is cancelled midway, and then unlocks', async () => {
    const drafting = F.cancellable<void>((callback) => {
      const watcher = fs.watch(folder, (_, name) => {
        if (name !== 'notes.json.draft') return
        watcher.close()
        callback(right(undefined))
      })
      return F.later(() => watcher.close())
    })
    const note = await F.runPromise(
      store().use(({ saveNote, getNote }) => F.followedBy(F.race(drafting, saveNote(edited)), getNote('soup'))),
    )
    expect([note, onDisk().notes[0], fs.readdirSync(folder)]).toEqual([edited, edited, ['notes.json']])
  })

  it('changes nothing when a write fails, or comes after the close', async () => {
    const closed = await F.runPromise(store().use(F.of))
    await expect(F.runPromise(closed.saveNote(edited))).rejects.toThrow('is closed')
    fs.mkdirSync(`${file}.draft`)
    const [saved, note] = await F.runPromise(
      store().use(({ saveNote, getNote }) => F.tupled(F.attempt(saveNote(edited)), getNote('soup'))),
    ).finally(() => fs.rmdirSync(`${file}.draft`))
    expect([saved._tag, note, onDisk()]).toEqual(['Left', sample.notes[0], sample])
  })

  it.each([
    ['a byte-order mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ])('reads a file with %s', async (_, bytes) => {
    fs.writeFileSync(file, bytes)
    expect(await notes()).toEqual(sample.notes)
  })

  it.each([
    [/Cannot read .*notes\.json.*JSON/s, text.slice(0, -9)],
    [/notes\[0\]\.version/, text.replace('"version":1', '"version":"1"')],
    [/two notes have the id "soup"/, text.replace('bulbs', 'soup')],
    [/UTF-8/, Buffer.from(text, 'latin1')],
  ])('fails with %s on a bad file, and leaves it alone and unlocked', async (message, content) => {
    fs.writeFileSync(file, content)
    await expect(notes()).rejects.toThrow(message)
    expect([fs.readFileSync(file), fs.readdirSync(folder)]).toEqual([Buffer.from(content), ['notes.json']])
  })

  it('deletes the temporary sample when the application closes', async () => {
    const used = await F.runPromise(wire.resource(F, liveModules(F)).use((app) => F.of(app.file)))
    expect([used.startsWith(tmpdir()), fs.existsSync(join(used, '..'))]).toEqual([true, false])
  })
})

onEachInterpreter('the notes command', (make) => {
  const F = make()
  const run = (...args: string[]) => F.runPromise(cli(F, args))

  it('shows a tour when it has no arguments', async () => {
    expect(await run()).toBe(0)
    expect(printed.slice(3)).toEqual([
      'The cook retagged "soup"',
      '  soup (v2): Leeks, potatoes, crème fraîche [winter, dinner]',
      'Refused: The cook did not write "bulbs".',
      'Refused: there is no note "stew".',
      'Refused: "to do!" is not a tag: use letters, digits and hyphens.',
    ])
  })

  it('retags a note in a file, and only lists a file otherwise', async () => {
    expect(await run('--file', file, 'retag', 'cook', 'soup', '--add', 'new', '--remove', 'draft')).toBe(0)
    expect(await run('--file', file, '--verbose')).toBe(0)
    expect(onDisk().notes[0]).toEqual(edited)
    expect(printed).toContain('  [debug] store: ListNotes')
  })

  it('prints the text of a note as text', async () => {
    fs.writeFileSync(file, text.replace('Leeks', '\\u001b[2J\\nLeeks'))
    await run('--file', file, 'list')
    expect(printed[0]).toMatch(/^ {2}soup \(v1\): {2}\[2J Leeks/)
  })

  it.each([
    [1, /there is no author/, 'retag baker soup --add x'],
    [2, /retag needs --add/, 'retag cook soup'],
    [2, /retag takes an author and a note/, 'retag cook --add x'],
    [2, /Unknown command: delete/, 'delete'],
    [2, /belong to retag/, 'list --add x'],
    [2, /Unknown option '--fiel'/, '--fiel x'],
    [0, /^Usage/, '--help'],
  ])('exits with %i and says %s for: %s', async (code, message, line) => {
    expect(await run(...line.split(' '))).toBe(code)
    expect(printed.join('\n')).toMatch(message)
  })

  it('names a file that is not there', async () => {
    expect(await run('--file', join(folder, 'missing.json'))).toBe(1)
    expect(printed.join()).toMatch(/no such file.*missing\.json/)
  })
})

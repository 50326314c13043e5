import * as fs from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { wire } from 'polyfx/std'
import { onEachInterpreter } from '../../../test/support/interpreters'
import { liveModules } from '../app'
import type { Note } from '../domain'
import { diskStore } from '../store/disk'
import { sample } from '../store/sample'
import { sampleFolder, text } from './folder'

const { folder, file, read, onDisk, entries } = sampleFolder()
const edited: Note = { ...sample.notes[0]!, tags: ['new'], version: 2 }

onEachInterpreter('the store on disk', (make) => {
  const F = make()
  const store = () => diskStore(F, file)
  const notes = () => F.runPromise(store().use(({ listNotes }) => listNotes))
  const save = (note: Note) => F.runPromise(store().use(({ saveNote }) => saveNote(note)))

  it('keeps one save of a version, and the mode of the file, and leaves nothing else', async () => {
    const { mode } = fs.statSync(file)
    const saves = await F.runPromise(store().use(({ saveNote }) => F.parTraverse([edited, edited], saveNote)))
    expect(saves).toEqual([true, false])
    expect(await notes()).toEqual([edited, sample.notes[1]])
    expect([fs.statSync(file).mode, entries()]).toEqual([mode, ['notes.json']])
  })

  it('opens whole a notebook that version 0.1.0 wrote, and a save changes only its own lines', async () => {
    const written = fs.readFileSync(join(__dirname, 'notebook-0.1.0.json'), 'utf8')
    const notebook = JSON.parse(written)
    fs.writeFileSync(file, written)
    const authors = store().use(({ getAuthor }) => F.traverse(['cook', '庭師'], getAuthor))
    expect([await F.runPromise(authors), await notes()]).toEqual([notebook.authors, notebook.notes])
    await save({ ...notebook.notes[0], tags: ['spring'], version: 3 })
    expect(read()).toBe(written.replace('"winter"', '"spring"').replace('"version": 2', '"version": 3'))
  })

  it('keeps every digit and key of what it does not know', async () => {
    const foreign = '"sync":[12345678901234567890,0.12345678901234567890123,1e400,-0,1.10],"__proto__":{"a":1},"2":0,'
    fs.writeFileSync(file, text.replace(/\{(?="authors"|"id")/g, `{${foreign}`))
    const added = store().use(({ addAuthor, addNote }) =>
      F.tupled(addAuthor({ id: 'a', name: 'A' }), addNote({ ...edited, id: 'b' })),
    )
    expect([await save(edited), await F.runPromise(added)]).toEqual([true, [true, true]])
    expect(read().replace(/\s/g, '').split(foreign)).toHaveLength(6)
    expect(await notes()).toMatchObject([edited, sample.notes[1], { id: 'b' }])
  })

  it('loses no change, and refuses no reader, with many stores open at once', async () => {
    const ids = [...'abcdef']
    const add = (id: string) => store().use(({ addNote, listNotes }) => F.tupled(listNotes, addNote({ ...edited, id })))
    await F.runPromise(store().use(() => F.parTraverse(ids, add)))
    expect((await notes()).map(({ id }) => id).toSorted()).toEqual([...ids, 'bulbs', 'soup'].toSorted())
    expect(entries()).toEqual(['notes.json'])
  })

  it('saves nothing that would not read back, or that comes after the close', async () => {
    const closed = await F.runPromise(store().use(F.of))
    await expect(F.runPromise(closed.saveNote(edited))).rejects.toThrow('is closed')
    await expect(save({ ...edited, text: [] as never })).rejects.toThrow(/^Cannot save .*notes\[0\]\.text/s)
    expect(onDisk()).toEqual(sample)
    const twice = text.replace('"tags"', '"tags":[],"tags"')
    fs.writeFileSync(file, twice)
    await expect(save(edited)).rejects.toThrow('has a key twice')
    expect([read(), entries()]).toEqual([twice, ['notes.json']])
  })

  it.each([
    ['a byte-order mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['big-endian UTF-16 and no mark', Buffer.from(text, 'utf16le').swap16()],
  ])('reads and saves a file with %s', async (_, bytes) => {
    fs.writeFileSync(file, bytes)
    expect(await notes()).toEqual(sample.notes)
    await save(edited)
    expect(onDisk().notes).toEqual([edited, sample.notes[1]])
  })

  it.each([
    [/Cannot read .*notes\.json.*JSON/s, text.slice(0, -9)],
    [/notes\[0\]\.version/, text.replace('"version":1', '"version":"1"')],
    [/two notes have the id "soup"/, text.replace('bulbs', 'soup')],
    [/UTF-8/, Buffer.from(text, 'latin1')],
  ])('fails with %s on a bad file, and leaves it alone and unlocked', async (message, content) => {
    fs.writeFileSync(file, content)
    await expect(notes()).rejects.toThrow(message)
    await expect(save(edited)).rejects.toThrow(message)
    expect([fs.readFileSync(file), fs.readdirSync(folder)]).toEqual([Buffer.from(content), ['notes.json']])
  })

  it('deletes the temporary sample when the application closes', async () => {
    const used = await F.runPromise(wire.resource(F, liveModules(F)).use((app) => F.of(app.file)))
    expect([used.startsWith(tmpdir()), fs.existsSync(join(used, '..'))]).toEqual([true, false])
  })
})

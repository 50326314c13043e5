import { readFile, realpath, writeFile } from 'node:fs/promises'
import { isDeepStrictEqual } from 'node:util'
import { type Async, fn, type Kind } from 'polyfx'
import { decodeJson } from 'polyfx/io-ts'
import { Ref, Resource, Semaphore } from 'polyfx/std'
import { type Change, Notebook, withAuthor, withNextVersion, withNote } from '../domain'
import { hasCode } from './file-system'
import { edited, textOf } from './json-text'
import type { Store } from './store'
import { updateFile } from './update-file'

function requireUniqueIds(what: string, items: ReadonlyArray<{ id: string }>): void {
  const seen = new Set<string>()
  for (const { id } of items) {
    if (seen.has(id)) throw new Error(`two ${what} have the id "${id}"`)
    seen.add(id)
  }
}

const cannot =
  (what: string, why: (cause: unknown) => string | false = () => false) =>
  (cause: unknown) =>
    new Error(`Cannot ${what}: ${why(cause) || Object(cause).message}`, { cause })

function load<F>(F: Async<F>, file: string): Kind<F, { bytes: Uint8Array; notebook: Notebook }> {
  const loading = F.fx(function* ($) {
    const bytes = yield* $(F.effect(({ signal }) => readFile(file, { signal })))
    const notebook = yield* $(decodeJson(F, Notebook, bytes))
    requireUniqueIds('authors', notebook.authors)
    requireUniqueIds('notes', notebook.notes)
    return { bytes, notebook }
  })
  return F.mapError(loading, cannot(`read ${file}`))
}

/** Makes an empty notebook, and fails if there is a file already. A cancel waits for the write. */
export function createNotebook<F>(F: Async<F>, file: string): Kind<F, void> {
  const empty: Notebook = { authors: [], notes: [] }
  const write = F.effect(() => writeFile(file, `${JSON.stringify(empty, null, 2)}\n`, { flag: 'wx' }))
  const why = (cause: unknown) => hasCode(cause, ['EEXIST']) && 'it is there already'
  return F.mapError(
    F.uncancellable(() => write),
    cannot(`create ${file}`, why),
  )
}

/**
 * A store in one JSON file, written as an implementation of the interface. Each operation reads the file anew, and
 * only a change takes the lock, so any number of programs can have it open.
 */
export const diskStore = <F>(F: Async<F>, path: string): Resource<F, Store<F>> =>
  Resource.monad(F).fx(function* ($) {
    const step = <A>(effect: Kind<F, A>) => $(Resource.lift(F, effect))

    const why = (cause: unknown) => hasCode(cause, ['ENOENT']) && 'there is no such file. The command "init" makes one.'
    const file = yield* step(
      F.mapError(
        F.effect(() => realpath(path)),
        cannot(`open ${path}`, why),
      ),
    )
    const writer = yield* step(Semaphore.make(F, 1))
    const closed = yield* step(Ref.make(F, false))
    // Closing waits for a change that is under way, and refuses later ones.
    yield* $(Resource.make(F, F.unit, () => writer.withPermit(closed.set(true))))

    const textAfter = fn(F, function* textAfter($, change: Change) {
      if (yield* $(closed.get)) throw new Error(`The store of ${file} is closed`)
      const { bytes, notebook } = yield* $(load(F, file))
      const next = change(notebook)
      if (!next) return undefined
      const text = edited(textOf(bytes), notebook, next)
      // What would not open again, or not as it was meant, is not saved.
      const reread = yield* $(F.mapError(decodeJson(F, Notebook, text), cannot(`save ${file}`)))
      if (!isDeepStrictEqual(reread, next)) throw new Error(`Cannot save ${file}: an object in it has a key twice`)
      return text
    })

    const read = <A>(f: (notebook: Notebook) => A) => F.map(load(F, file), ({ notebook }) => f(notebook))
    const write = (change: Change) => writer.withPermit(updateFile(F, file, textAfter(change)))
    return {
      getAuthor: (id) => read(({ authors }) => authors.find((author) => author.id === id)),
      getNote: (id) => read(({ notes }) => notes.find((note) => note.id === id)),
      listNotes: read(({ notes }) => notes),
      addAuthor: (author) => write(withAuthor(author)),
      addNote: (note) => write(withNote(note)),
      saveNote: (note) => write(withNextVersion(note)),
    }
  })

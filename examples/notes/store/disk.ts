import { readFile, realpath } from 'node:fs/promises'
import type { Async, Kind } from 'polyfx'
import { decodeJson } from 'polyfx/io-ts'
import { Ref, Resource, Semaphore } from 'polyfx/std'
import { type Note, Notebook, withNextVersion } from '../domain'
import { lock, replaceFile } from './file-system'
import type { Store } from './store'

function requireUniqueIds(what: string, items: ReadonlyArray<{ id: string }>): void {
  const seen = new Set<string>()
  for (const { id } of items) {
    if (seen.has(id)) throw new Error(`two ${what} have the id "${id}"`)
    seen.add(id)
  }
}

function load<F>(F: Async<F>, file: string): Kind<F, Notebook> {
  const loading = F.fx(function* ($) {
    const bytes = yield* $(F.effect(({ signal }) => readFile(file, { signal })))
    const notebook = yield* $(decodeJson(F, Notebook, bytes))
    requireUniqueIds('authors', notebook.authors)
    requireUniqueIds('notes', notebook.notes)
    return notebook
  })
  return F.mapError(loading, (cause) => new Error(`Cannot read ${file}: ${Object(cause).message}`, { cause }))
}

/** A store in one JSON file, written as an implementation of the interface. The file is locked while it is open. */
export const diskStore = <F>(F: Async<F>, path: string): Resource<F, Store<F>> =>
  Resource.monad(F).fx(function* ($) {
    const step = <A>(effect: Kind<F, A>) => $(Resource.lift(F, effect))

    const file = yield* step(F.effect(() => realpath(path)))
    yield* $(lock(F, file))
    const state = yield* step(F.chain(load(F, file), (notebook) => Ref.make(F, notebook)))
    const writer = yield* step(Semaphore.make(F, 1))
    const closed = yield* step(Ref.make(F, false))
    // This release runs before the lock's: it waits for a save that is under way, and refuses later ones.
    yield* $(Resource.make(F, F.unit, () => writer.withPermit(closed.set(true))))

    const save = (note: Note) =>
      F.fx(function* ($) {
        if (yield* $(closed.get)) throw new Error(`The store of ${file} is closed`)
        const next = withNextVersion(yield* $(state.get), note)
        if (!next) return false
        yield* $(replaceFile(F, file, `${JSON.stringify(next, null, 2)}\n`))
        yield* $(state.set(next))
        return true
      })

    return {
      getAuthor: (id) => F.map(state.get, ({ authors }) => authors.find((author) => author.id === id)),
      getNote: (id) => F.map(state.get, ({ notes }) => notes.find((note) => note.id === id)),
      listNotes: F.map(state.get, ({ notes }) => notes),
      // The wait for a turn can be cancelled. The save cannot, or the file and `state` might disagree.
      saveNote: (note) => writer.withPermit(F.uncancellable(() => save(note))),
    }
  })

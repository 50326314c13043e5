import type { Kind, Monad } from 'polyfx'
import type { Raise } from 'polyfx/std'
import type { Note } from '../domain'
import type { Conflict, Taken, UnknownNote } from '../errors'
import type { Store } from '../store/store'

export interface Files<F> {
  /** Saves a new note as version 1. */
  readonly create: (raise: Raise<F, Taken>, note: Omit<Note, 'version'>) => Kind<F, Note>
  readonly download: (raise: Raise<F, UnknownNote>, id: string) => Kind<F, Note>
  /** Saves an edited download as the next version, unless someone else has saved one since. */
  readonly upload: (raise: Raise<F, Conflict>, note: Note) => Kind<F, Note>
}

export const liveFiles = <F>({ F, store }: { F: Monad<F>; store: Store<F> }): Files<F> => ({
  create: (raise, note) => {
    const first = { ...note, version: 1 }
    return F.chain(store.addNote(first), (added) => (added ? F.of(first) : raise({ _tag: 'Taken', id: note.id })))
  },
  download: (raise, id) =>
    F.chain(store.getNote(id), (note) => (note ? F.of(note) : raise({ _tag: 'UnknownNote', id }))),
  upload: (raise, note) => {
    const next = { ...note, version: note.version + 1 }
    return F.chain(store.saveNote(next), (saved) => (saved ? F.of(next) : raise({ _tag: 'Conflict', id: note.id })))
  },
})

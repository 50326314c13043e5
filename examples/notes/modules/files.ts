import { type Either, fromNullable, left, right } from 'fp-ts/Either'
import type { Functor, Kind } from 'polyfx'
import type { Note } from '../domain'
import type { Conflict, UnknownNote } from '../errors'
import type { Store } from '../store/store'

export interface Files<F> {
  readonly download: (id: string) => Kind<F, Either<UnknownNote, Note>>
  /** Saves an edited download as the next version, unless someone else has saved one since. */
  readonly upload: (note: Note) => Kind<F, Either<Conflict, Note>>
}

export const liveFiles = <F>({ F, store }: { F: Functor<F>; store: Store<F> }): Files<F> => ({
  download: (id) => F.map(store.getNote(id), fromNullable<UnknownNote>({ _tag: 'UnknownNote', id })),
  upload: (note) => {
    const next = { ...note, version: note.version + 1 }
    return F.map(store.saveNote(next), (saved) => (saved ? right(next) : left({ _tag: 'Conflict', id: note.id })))
  },
})

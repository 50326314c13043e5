import type { Kind } from 'polyfx'
import type { Author, Note } from '../domain'

/** The store as an interface, which is the easy form to call and to implement. `operations.ts` has the other. */
export interface Store<F> {
  readonly getAuthor: (id: string) => Kind<F, Author | undefined>
  readonly getNote: (id: string) => Kind<F, Note | undefined>
  readonly listNotes: Kind<F, ReadonlyArray<Note>>
  /** Each adds unless the id is taken, and says whether it did. */
  readonly addAuthor: (author: Author) => Kind<F, boolean>
  readonly addNote: (note: Note) => Kind<F, boolean>
  /** Saves `note` if the store holds the version before it, and says whether it did. */
  readonly saveNote: (note: Note) => Kind<F, boolean>
}

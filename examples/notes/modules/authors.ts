import type { Kind, Monad } from 'polyfx'
import type { Raise } from 'polyfx/std'
import type { Author, Note } from '../domain'
import type { NotTheAuthor, Taken, UnknownAuthor } from '../errors'
import type { Store } from '../store/store'

/** The `raise` that each function takes says how it can refuse. */
export interface Authors<F> {
  readonly find: (raise: Raise<F, UnknownAuthor>, id: string) => Kind<F, Author>
  readonly add: (raise: Raise<F, Taken>, author: Author) => Kind<F, void>
  readonly mayEdit: (raise: Raise<F, NotTheAuthor>, author: Author, note: Note) => Kind<F, void>
}

export const liveAuthors = <F>({ F, store }: { F: Monad<F>; store: Store<F> }): Authors<F> => ({
  find: (raise, id) =>
    F.chain(store.getAuthor(id), (author) => (author ? F.of(author) : raise({ _tag: 'UnknownAuthor', id }))),
  add: (raise, author) =>
    F.chain(store.addAuthor(author), (added) => F.when(!added, raise({ _tag: 'Taken', id: author.id }))),
  mayEdit: (raise, { id, name }, note) =>
    F.when(note.authorId !== id, raise({ _tag: 'NotTheAuthor', name, noteId: note.id })),
})

import { type Either, fromNullable, left, right } from 'fp-ts/Either'
import type { Functor, Kind } from 'polyfx'
import type { Author, Note } from '../domain'
import type { NotTheAuthor, UnknownAuthor } from '../errors'
import type { Store } from '../store/store'

export interface Authors<F> {
  readonly find: (id: string) => Kind<F, Either<UnknownAuthor, Author>>
  readonly mayEdit: (author: Author, note: Note) => Either<NotTheAuthor, void>
}

export const liveAuthors = <F>({ F, store }: { F: Functor<F>; store: Store<F> }): Authors<F> => ({
  find: (id) => F.map(store.getAuthor(id), fromNullable<UnknownAuthor>({ _tag: 'UnknownAuthor', id })),
  mayEdit: ({ id, name }, note) =>
    note.authorId === id ? right(undefined) : left({ _tag: 'NotTheAuthor', name, noteId: note.id }),
})

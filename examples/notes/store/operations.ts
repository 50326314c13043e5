import type { Functor, Kind, Monad } from 'polyfx'
import type { Author, Note } from '../domain'
import type { Store } from './store'

/**
 * The store as a union of operations. A call is now a value, so one function can log, count or fail them all.
 * `reply` ties each operation to the type of its answer, which is why an interpreter needs no cast.
 */
export type Operation<A> =
  | { readonly _tag: 'GetAuthor'; readonly id: string; readonly reply: (author: Author | undefined) => A }
  | { readonly _tag: 'GetNote'; readonly id: string; readonly reply: (note: Note | undefined) => A }
  | { readonly _tag: 'ListNotes'; readonly reply: (notes: ReadonlyArray<Note>) => A }
  | { readonly _tag: 'AddAuthor'; readonly author: Author; readonly reply: (added: boolean) => A }
  | { readonly _tag: 'AddNote'; readonly note: Note; readonly reply: (added: boolean) => A }
  | { readonly _tag: 'SaveNote'; readonly note: Note; readonly reply: (saved: boolean) => A }

export type Interpreter<F> = <A>(operation: Operation<A>) => Kind<F, A>

const reply = <A>(answer: A): A => answer

/** From the union to the interface. */
export const storeOf = <F>(run: Interpreter<F>): Store<F> => ({
  getAuthor: (id) => run({ _tag: 'GetAuthor', id, reply }),
  getNote: (id) => run({ _tag: 'GetNote', id, reply }),
  listNotes: run({ _tag: 'ListNotes', reply }),
  addAuthor: (author) => run({ _tag: 'AddAuthor', author, reply }),
  addNote: (note) => run({ _tag: 'AddNote', note, reply }),
  saveNote: (note) => run({ _tag: 'SaveNote', note, reply }),
})

/** From the interface to the union. */
export const interpreterOf =
  <F>(F: Functor<F>, store: Store<F>): Interpreter<F> =>
  (operation) => {
    switch (operation._tag) {
      case 'GetAuthor':
        return F.map(store.getAuthor(operation.id), operation.reply)
      case 'GetNote':
        return F.map(store.getNote(operation.id), operation.reply)
      case 'ListNotes':
        return F.map(store.listNotes, operation.reply)
      case 'AddAuthor':
        return F.map(store.addAuthor(operation.author), operation.reply)
      case 'AddNote':
        return F.map(store.addNote(operation.note), operation.reply)
      case 'SaveNote':
        return F.map(store.saveNote(operation.note), operation.reply)
    }
  }

/** Runs `hook` before every operation of `store`. */
export function withHook<F>(
  F: Monad<F>,
  store: Store<F>,
  hook: (operation: Operation<unknown>) => Kind<F, unknown>,
): Store<F> {
  const run = interpreterOf(F, store)
  return storeOf((operation) => F.followedBy(F.chain(F.of(operation), hook), run(operation)))
}

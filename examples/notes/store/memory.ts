import type { Kind, MonadDefer } from 'polyfx'
import { Ref } from 'polyfx/std'
import { type Change, type Notebook, withAuthor, withNextVersion, withNote } from '../domain'
import { type Interpreter, storeOf } from './operations'
import type { Store } from './store'

const apply = <F>(state: Ref<F, Notebook>, change: Change): Kind<F, boolean> =>
  state.modify((notebook) => {
    const next = change(notebook)
    return [next ?? notebook, next !== undefined]
  })

const inMemory =
  <F>(F: MonadDefer<F>, state: Ref<F, Notebook>): Interpreter<F> =>
  (operation) => {
    switch (operation._tag) {
      case 'GetAuthor':
        return F.map(state.get, ({ authors }) => operation.reply(authors.find(({ id }) => id === operation.id)))
      case 'GetNote':
        return F.map(state.get, ({ notes }) => operation.reply(notes.find(({ id }) => id === operation.id)))
      case 'ListNotes':
        return F.map(state.get, ({ notes }) => operation.reply(notes))
      case 'AddAuthor':
        return F.map(apply(state, withAuthor(operation.author)), operation.reply)
      case 'AddNote':
        return F.map(apply(state, withNote(operation.note)), operation.reply)
      case 'SaveNote':
        return F.map(apply(state, withNextVersion(operation.note)), operation.reply)
    }
  }

/** A store in memory, written as an interpreter of the operations. */
export const memoryStore = <F>(F: MonadDefer<F>, notebook: Notebook): Kind<F, Store<F>> =>
  F.map(Ref.make(F, notebook), (state) => storeOf(inMemory(F, state)))

import type { Kind, MonadDefer } from 'polyfx'
import { Ref } from 'polyfx/std'
import { type Notebook, withNextVersion } from '../domain'
import { type Interpreter, storeOf } from './operations'
import type { Store } from './store'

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
      case 'SaveNote':
        return state.modify((notebook) => {
          const next = withNextVersion(notebook, operation.note)
          return [next ?? notebook, operation.reply(next !== undefined)]
        })
    }
  }

/** A store in memory, written as an interpreter of the operations. */
export const memoryStore = <F>(F: MonadDefer<F>, notebook: Notebook): Kind<F, Store<F>> =>
  F.map(Ref.make(F, notebook), (state) => storeOf(inMemory(F, state)))

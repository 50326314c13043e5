import { fn, type Kind } from 'polyfx'
import { type Raise, withRaise } from 'polyfx/std'
import type { App } from './app'
import type { Author, Note } from './domain'
import { explain, type NotesError } from './errors'
import type { RetagRequest } from './modules/editor'

/** Each command prints its result or the reason for refusing, and says whether it was done. */
export function commands<F>({ F, logger, store, authors, editor }: App<F>) {
  const show = ({ id, version, text, tags }: Note) => logger.info(`  ${id} (v${version}): ${text} [${tags.join(', ')}]`)

  // This is where a raise becomes a value, whose type lists all that can be wrong. Any other failure passes by.
  const answer = <A>(action: (raise: Raise<F, NotesError>) => Kind<F, A>, print: (result: A) => Kind<F, void>) =>
    F.chain(withRaise(F, action), (result) =>
      result._tag === 'Right'
        ? F.as(print(result.right), true)
        : F.as(logger.info(`Refused: ${explain(result.left)}.`), false),
    )

  const addAuthor = (author: Author) =>
    answer(
      (raise) => authors.add(raise, author),
      () => logger.info(`Added ${author.name} as "${author.id}"`),
    )
  const add = (note: Omit<Note, 'version'>) => answer((raise) => editor.add(raise, note), show)
  const retag = (request: RetagRequest) => answer((raise) => editor.retag(raise, request), show)

  const list = fn(F, function* list($) {
    const notes = yield* $(store.listNotes)
    if (notes.length === 0) yield* $(logger.info('No notes.'))
    yield* $(F.traverse(notes, show))
    return true
  })

  const tour = fn(F, function* tour($) {
    yield* $(logger.info('The notebook:'))
    yield* $(list())
    yield* $(retag({ authorId: 'cook', noteId: 'soup', add: ['Winter', 'dinner'], remove: ['draft'] }))
    yield* $(retag({ authorId: 'cook', noteId: 'bulbs', add: ['onions'] }))
    yield* $(retag({ authorId: 'cook', noteId: 'stew', add: ['dinner'] }))
    yield* $(retag({ authorId: 'gardener', noteId: 'bulbs', add: ['to do!'] }))
    return yield* $(add({ id: 'stew', authorId: 'cook', text: 'Beans, slowly', tags: ['dinner'] }))
  })

  return { addAuthor, add, retag, list, tour }
}

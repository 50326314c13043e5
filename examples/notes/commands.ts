import type { Kind } from 'polyfx'
import type { App } from './app'
import type { Note } from './domain'
import { explain } from './errors'
import type { RetagRequest } from './modules/editor'

type Needs<F> = Pick<App<F>, 'F' | 'logger' | 'store' | 'editor'>

const show = ({ id, version, text, tags }: Note): string => `  ${id} (v${version}): ${text} [${tags.join(', ')}]`

export const list = <F>({ F, logger, store }: Needs<F>): Kind<F, void> =>
  F.chain(store.listNotes, (notes) =>
    notes.length === 0 ? logger.info('No notes.') : F.asUnit(F.traverse(notes.map(show), logger.info)),
  )

/** Prints the note or the reason for refusing, and says whether it was retagged. */
export const retag = <F>({ F, logger, editor }: Needs<F>, request: RetagRequest): Kind<F, boolean> =>
  F.chain(editor.retag(request), (result) =>
    result._tag === 'Right'
      ? F.as(logger.info(show(result.right)), true)
      : F.as(logger.info(`Refused: ${explain(result.left)}.`), false),
  )

export const demo = <F>(app: Needs<F>): Kind<F, void> =>
  app.F.fx(function* ($) {
    yield* $(app.logger.info('The notebook:'))
    yield* $(list(app))
    yield* $(retag(app, { authorId: 'cook', noteId: 'soup', add: ['Winter', 'dinner'], remove: ['draft'] }))
    yield* $(retag(app, { authorId: 'cook', noteId: 'bulbs', add: ['onions'] }))
    yield* $(retag(app, { authorId: 'cook', noteId: 'stew', add: ['dinner'] }))
    yield* $(retag(app, { authorId: 'gardener', noteId: 'bulbs', add: ['to do!'] }))
  })

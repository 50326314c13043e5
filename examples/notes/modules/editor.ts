import { fn, type Kind, type Monad } from 'polyfx'
import type { Raise } from 'polyfx/std'
import type { Note } from '../domain'
import type { BadTags, Conflict, NotTheAuthor, Taken, UnknownAuthor, UnknownNote } from '../errors'
import type { Authors } from './authors'
import type { Files } from './files'
import type { Logger } from './logger'
import type { TagChange, Tags } from './tags'

export interface RetagRequest extends TagChange {
  readonly authorId: string
  readonly noteId: string
}

export type AddError = UnknownAuthor | BadTags | Taken
export type RetagError = UnknownAuthor | UnknownNote | NotTheAuthor | BadTags | Conflict

export interface Editor<F> {
  readonly add: (raise: Raise<F, AddError>, note: Omit<Note, 'version'>) => Kind<F, Note>
  readonly retag: (raise: Raise<F, RetagError>, request: RetagRequest) => Kind<F, Note>
}

interface Needs<F> {
  readonly F: Monad<F>
  readonly authors: Authors<F>
  readonly files: Files<F>
  readonly tags: Tags
  readonly logger: Logger<F>
}

// The first raise ends a function. To hand `raise` to a step that can raise what its type lacks does not compile.
export const liveEditor = <F>({ F, authors, files, tags, logger }: Needs<F>): Editor<F> => ({
  add: fn(F, function* add($, raise, note) {
    const author = yield* $(authors.find(raise, note.authorId))
    const checked = yield* $(raise.either(tags.apply([], { add: note.tags })))
    const saved = yield* $(files.create(raise, { ...note, tags: checked }))
    yield* $(logger.info(`${author.name} added "${saved.id}"`))
    return saved
  }),

  retag: fn(F, function* retag($, raise, request) {
    const author = yield* $(authors.find(raise, request.authorId))
    const note = yield* $(files.download(raise, request.noteId))
    yield* $(authors.mayEdit(raise, author, note))
    const retagged = yield* $(raise.either(tags.apply(note.tags, request)))
    const saved = yield* $(files.upload(raise, { ...note, tags: retagged }))
    yield* $(logger.info(`${author.name} retagged "${saved.id}"`))
    return saved
  }),
})

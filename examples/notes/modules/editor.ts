import type { Either } from 'fp-ts/Either'
import type { Kind, Monad } from 'polyfx'
import type { Note } from '../domain'
import type { NotesError } from '../errors'
import type { Authors } from './authors'
import type { Files } from './files'
import type { Logger } from './logger'
import type { TagChange, Tags } from './tags'

export interface RetagRequest extends TagChange {
  readonly authorId: string
  readonly noteId: string
}

export interface Editor<F> {
  readonly retag: (request: RetagRequest) => Kind<F, Either<NotesError, Note>>
}

interface Needs<F> {
  readonly F: Monad<F>
  readonly authors: Authors<F>
  readonly files: Files<F>
  readonly tags: Tags
  readonly logger: Logger<F>
}

export const liveEditor = <F>({ F, authors, files, tags, logger }: Needs<F>): Editor<F> => ({
  // The first Left ends the block. Its error type is inferred, so a Left that NotesError lacks does not compile.
  retag: (request) =>
    F.fxEither(function* ($) {
      const author = yield* $.right(authors.find(request.authorId))
      const note = yield* $.right(files.download(request.noteId))
      yield* $.either(authors.mayEdit(author, note))
      const retagged = yield* $.either(tags.apply(note.tags, request))
      const saved = yield* $.right(files.upload({ ...note, tags: retagged }))
      yield* $(logger.info(`${author.name} retagged "${saved.id}"`))
      return saved
    }),
})

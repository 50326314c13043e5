import * as t from 'io-ts'

export const Author = t.type({ id: t.string, name: t.string })
export type Author = t.TypeOf<typeof Author>

export const Note = t.type({
  id: t.string,
  authorId: t.string,
  text: t.string,
  tags: t.readonlyArray(t.string),
  /** Goes up with each save, so that a save made from an old copy can be refused. */
  version: t.refinement(t.number, Number.isSafeInteger, 'a whole number'),
})
export type Note = t.TypeOf<typeof Note>

/** Everything that a store holds. */
export const Notebook = t.type({ authors: t.readonlyArray(Author), notes: t.readonlyArray(Note) })
export type Notebook = t.TypeOf<typeof Notebook>

/** Gives the changed notebook, or `undefined` if the change does not fit this one. */
export type Change = (notebook: Notebook) => Notebook | undefined

/** Adds an author, unless the id is taken. */
export const withAuthor =
  (author: Author): Change =>
  (notebook) =>
    notebook.authors.some(({ id }) => id === author.id)
      ? undefined
      : { ...notebook, authors: [...notebook.authors, author] }

/** Adds a note, unless the id is taken. */
export const withNote =
  (note: Note): Change =>
  (notebook) =>
    notebook.notes.some(({ id }) => id === note.id) ? undefined : { ...notebook, notes: [...notebook.notes, note] }

/** Puts a note in place of the version before it. Fields that are not ours stay as the notebook has them. */
export const withNextVersion =
  ({ id, authorId, text, tags, version }: Note): Change =>
  (notebook) => {
    const old = notebook.notes.find((note) => note.id === id)
    if (old?.version !== version - 1) return undefined
    const next = { ...old, authorId, text, tags, version }
    return { ...notebook, notes: notebook.notes.map((note) => (note === old ? next : note)) }
  }

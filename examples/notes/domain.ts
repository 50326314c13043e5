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

/** The notebook with `note` in place of the version before it, or `undefined` if that is not the one it holds. */
export function withNextVersion(notebook: Notebook, note: Note): Notebook | undefined {
  const index = notebook.notes.findIndex(({ id, version }) => id === note.id && version === note.version - 1)
  return index < 0 ? undefined : { ...notebook, notes: notebook.notes.with(index, note) }
}

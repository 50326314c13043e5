// What a caller is expected to handle is raised, and has a type. A broken disk is not: it stays a plain failure.

export type UnknownAuthor = { readonly _tag: 'UnknownAuthor'; readonly id: string }
export type NotTheAuthor = { readonly _tag: 'NotTheAuthor'; readonly name: string; readonly noteId: string }
export type UnknownNote = { readonly _tag: 'UnknownNote'; readonly id: string }
export type Conflict = { readonly _tag: 'Conflict'; readonly id: string }
export type Taken = { readonly _tag: 'Taken'; readonly id: string }
export type InvalidTag = { readonly _tag: 'InvalidTag'; readonly tag: string }
export type TooManyTags = { readonly _tag: 'TooManyTags'; readonly limit: number }

export type BadTags = InvalidTag | TooManyTags
export type NotesError = UnknownAuthor | NotTheAuthor | UnknownNote | Conflict | Taken | BadTags

export function explain(error: NotesError): string {
  switch (error._tag) {
    case 'UnknownAuthor':
      return `there is no author "${error.id}"`
    case 'NotTheAuthor':
      return `${error.name} did not write "${error.noteId}"`
    case 'UnknownNote':
      return `there is no note "${error.id}"`
    case 'Conflict':
      return `"${error.id}" was changed meanwhile, so try again`
    case 'Taken':
      return `the id "${error.id}" is taken`
    case 'InvalidTag':
      return `"${error.tag}" is not a tag: use letters, digits and hyphens`
    case 'TooManyTags':
      return `a note can have at most ${error.limit} tags`
  }
}

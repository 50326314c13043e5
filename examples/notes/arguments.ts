import { parseArgs } from 'node:util'
import { interpreterFlag, interpreterHelp, interpreterNamed } from '../command/command'
import type { InterpreterName } from '../command/interpreters'
import type { Settings } from './app'
import type { Author, Note } from './domain'
import type { RetagRequest } from './modules/editor'

export const help = `Usage: npm run example:notes -- [command] [options]

Keeps tagged notes in a JSON file. With no --file it works on a temporary
sample, and with no command either, it gives a tour of that.

Commands
  init
  add-author <author> <name>
  add <author> <note> <text> [--add tag]...
  retag <author> <note> [--add tag]... [--remove tag]...
  list

Options
  --file PATH         the notebook; init, add-author and add need one
${interpreterHelp}
  --verbose           show each operation of the store

Exits with 1 for a refusal or a failure, and with 2 for a mistaken argument.`

export type Command =
  | { readonly name: 'tour' | 'list' }
  | { readonly name: 'init'; readonly file: string }
  | { readonly name: 'add-author'; readonly author: Author }
  | { readonly name: 'add'; readonly note: Omit<Note, 'version'> }
  | { readonly name: 'retag'; readonly request: RetagRequest }

export interface Options extends Settings {
  readonly interpreter: InterpreterName
  readonly command: Command
}

const options = {
  ...interpreterFlag,
  file: { type: 'string' },
  add: { type: 'string', multiple: true },
  remove: { type: 'string', multiple: true },
  verbose: { type: 'boolean' },
} as const

/** Throws an error that says what is wrong with the arguments. */
export function parseArguments(args: string[]): Options {
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true })
  const { file, add, remove, verbose } = values
  const [name = file === undefined ? undefined : 'list', ...words] = positionals
  const [authorId = '', second = '', text = ''] = words

  const takes = (count: number, what: string) => {
    if (words.length !== count || words.some((word) => word.trim() === '')) throw new Error(`${name} takes ${what}`)
  }
  const ownFile = () => {
    if (!file) throw new Error(`${name} needs --file, as the sample is thrown away`)
    return file
  }

  function command(): Command {
    switch (name) {
      case undefined:
        return { name: 'tour' }
      case 'list':
        takes(0, 'no arguments')
        return { name }
      case 'init':
        takes(0, 'no arguments: name the notebook with --file')
        return { name, file: ownFile() }
      case 'add-author':
        takes(2, 'an id and a name, in quotes if it has spaces')
        ownFile()
        return { name, author: { id: authorId, name: second } }
      case 'add':
        takes(3, 'an author, an id for the note, and its text in quotes')
        ownFile()
        return { name, note: { id: second, authorId, text, tags: add ?? [] } }
      case 'retag':
        takes(2, 'an author and a note')
        if (!add && !remove) throw new Error('retag needs --add or --remove')
        return { name, request: { authorId, noteId: second, add, remove } }
      default:
        throw new Error(`Unknown command: ${positionals.join(' ')}`)
    }
  }

  const chosen = command()
  if (add && name !== 'add' && name !== 'retag') throw new Error('--add belongs to add and retag')
  if (remove && name !== 'retag') throw new Error('--remove belongs to retag')
  return { file, verbose, interpreter: interpreterNamed(values.interpreter), command: chosen }
}

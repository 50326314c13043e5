import { readLines, shortPath } from './host'

/** A line of the user's code. */
export interface Place {
  /** The stack frame that it was read from, less the `at`. */
  readonly frame: string
  readonly name: string | undefined
  readonly file: string
  readonly line: number
}

/** The place of a stack frame, in the style of V8 or of the other engines. */
export function placeOf(text: string | undefined): Place | undefined {
  const frame = text?.replace(/^ +at /, '') ?? ''
  const [, name, url, line] = /^(?:(.*?) \(|[^@/\\]*@(?=\w+:))?(.+?):(\d+):\d+\)?$/.exec(frame) ?? []
  if (url === undefined) return undefined
  const file = url.startsWith('file://') ? decodeURIComponent(url.replace(/^file:\/\/(\/(?=\w:))?/, '')) : url
  return { frame, name, file, line: Number(line) }
}

/** Whether two places are on one line. */
export const isSameLine = (one: Place | undefined, other: Place | undefined): boolean =>
  one?.line === other?.line && one?.file === other?.file

/** `file:line`, which a terminal makes a link. */
export const placeText = (place: Place | undefined): string => (place ? `${shortPath(place.file)}:${place.line}` : '')

/** Longer lines are of a bundle. */
const MAX_LINE = 240

/** Gives a function that quotes the code at a place, or else names the function there. */
export function quoting(): (place: Place) => string {
  const files = new Map<string, string[]>()
  return ({ file, line, name }) => {
    if (!files.has(file)) files.set(file, readLines(file))
    const code = files.get(file)?.[line - 1]?.trim()
    return code && code.length <= MAX_LINE ? code : `runs ${name ?? 'this line'}`
  }
}

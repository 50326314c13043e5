import { printable } from './redact'
import { placeOf } from './text'

const SPACE = /[ \t\n\r]*/y
const SCALAR = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y
// eslint-disable-next-line no-control-regex -- JSON forbids these in a string
const PLAIN = /[^"\\\u0000-\u001f]*/y
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y

/**
 * Says where and why `text`, which `JSON.parse` refused, is not JSON. The engine's own message will not do: it
 * differs between engines, often has no position, and quotes the input, which may be a credential.
 */
export function syntaxFault(text: string): string {
  if (isBlank(text)) return 'it is empty'
  if (/^\s*</.test(text)) return 'it looks like HTML or XML'
  if (/^\s*```/.test(text)) return 'it starts with a Markdown code fence'
  const { offset, expected } = firstFault(text)
  const code = text.codePointAt(offset)
  const found = code === undefined ? 'the end of the text' : showCharacter(code)
  return `expected ${expected} at ${placeOf(text, offset)}, but found ${found}${hint(text, offset)}`
}

/** Whether `text` has nothing but white space. */
export const isBlank = (text: string): boolean => !/\S/.test(text)

function showCharacter(code: number): string {
  const shown = `'${printable(String.fromCodePoint(code))}'`
  return code < 0x80 ? shown : `${shown} (U+${code.toString(16).toUpperCase().padStart(4, '0')})`
}

function hint(text: string, offset: number): string {
  const rest = text.slice(offset, offset + 10)
  if (/^(\/[/*]|#)/.test(rest)) return '. JSON has no comments.'
  if (/^['‘’“”]/.test(rest)) return '. JSON takes only straight double quotes.'
  if (/^(NaN|-?Infinity|undefined)/.test(rest)) return '. JSON has no NaN, Infinity or undefined.'
  if (/^[\]}]/.test(rest) && text.slice(0, offset).trimEnd().endsWith(',')) return '. JSON allows no trailing comma.'
  return ''
}

function firstFault(text: string): { offset: number; expected: string } {
  const closers: string[] = []
  let offset = 0
  const take = (pattern: RegExp): boolean => {
    pattern.lastIndex = offset
    const matched = pattern.test(text)
    if (matched) offset = pattern.lastIndex
    return matched
  }
  const takeToken = (char: string | undefined): boolean => {
    take(SPACE)
    const matched = text[offset] === char
    if (matched) offset++
    return matched
  }
  // Each of these reads on, and gives what it expected if that is not there.
  const restOfString = (): string | undefined => {
    while (take(PLAIN) && take(ESCAPE));
    if (text[offset] === '\\') return 'an escape such as \\n or \\\\'
    if (text[offset] !== '"') return 'a closing quote'
    offset++
  }
  const key = (): string | undefined =>
    takeToken('"') ? (restOfString() ?? (takeToken(':') ? undefined : "':'")) : 'a name in double quotes'
  const afterValue = (): string | undefined => {
    while (closers.length > 0 && takeToken(closers.at(-1))) closers.pop()
    take(SPACE)
    if (closers.length === 0) return 'the end of the text'
    return takeToken(',') ? undefined : `',' or '${closers.at(-1)}'`
  }
  const value = (): string | undefined => {
    if (takeToken('"')) return restOfString() ?? afterValue()
    const closer = takeToken('{') ? '}' : takeToken('[') ? ']' : undefined
    if (!closer) return take(SCALAR) ? afterValue() : 'a value'
    if (takeToken(closer)) return afterValue()
    closers.push(closer)
  }
  for (;;) {
    const expected = (closers.at(-1) === '}' ? key() : undefined) ?? value()
    if (expected) return { offset, expected }
  }
}

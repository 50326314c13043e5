// A notebook may hold fields of other programs. Parsed and printed again, 12345678901234567890 would come back rounded.
// So a save edits the text, and only where a value has changed.
import { isDeepStrictEqual } from 'node:util'
import { applyEdits, type JSONPath, modify } from 'jsonc-parser'

/** The text of a JSON object, in whichever of its encodings makes it start like one. */
export function textOf(bytes: Uint8Array): string {
  const readings = ['utf-8', 'utf-16le', 'utf-16be'].map((encoding) => new TextDecoder(encoding).decode(bytes))
  const text = readings.find((reading) => /^\s*\{\s*"/.test(reading))
  if (text === undefined) throw new Error('The text is not a JSON object in UTF-8 or UTF-16')
  return text.replace(/^\uFEFF+/, '')
}

/** Turns `text`, which reads as `before`, into one that reads as `after`. */
export function edited(text: string, before: unknown, after: unknown): string {
  const formattingOptions = { insertSpaces: !/^\t/m.test(text), tabSize: /^ +/m.exec(text)?.[0].length ?? 2 }
  return changes(before, after, []).reduce(
    (text, [path, value]) => applyEdits(text, modify(text, path, value, { formattingOptions })),
    text,
  )
}

const isContainer = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null

function changes(before: unknown, after: unknown, path: JSONPath): Array<[JSONPath, unknown]> {
  if (isDeepStrictEqual(before, after)) return []
  if (!isContainer(before) || !isContainer(after) || Object.keys(before).some((key) => !(key in after))) {
    return [[path, after]]
  }
  return Object.keys(after).flatMap((key) =>
    changes(before[key], after[key], [...path, Array.isArray(after) ? Number(key) : key]),
  )
}

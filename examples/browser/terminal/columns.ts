// Text measured in a terminal's columns, of which a Chinese character or an emoji takes two.
import widthOf from 'string-width'

const graphemes = new Intl.Segmenter()

export const widest = (texts: ReadonlyArray<string>): number => Math.max(0, ...texts.map((text) => widthOf(text)))

export const pad = (text: string, width: number): string => text + ' '.repeat(Math.max(0, width - widthOf(text)))

/** Cuts a line that is too wide, and marks the cut. */
export function cut(text: string, width: number): string {
  if (width === Infinity || widthOf(text) <= width) return text
  let [kept, used] = ['', 0]
  for (const { segment } of graphemes.segment(text)) {
    if ((used += widthOf(segment)) >= width) break
    kept += segment
  }
  return `${kept}…`
}

/** Breaks a sentence between its words. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = []
  for (const word of text.split(' ')) {
    const longer = `${lines.at(-1)} ${word}`
    if (lines.length > 0 && widthOf(longer) <= width) lines[lines.length - 1] = longer
    else lines.push(word)
  }
  return lines
}

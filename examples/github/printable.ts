/** Control characters, line breaks, and the marks that reorder the text around them. */
const unsafe = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu

/** Spells out whatever could move a terminal's cursor, change its colours or fake a line: ESC becomes `\u001b`. */
export const printable = (text: string): string =>
  text.replace(unsafe, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)

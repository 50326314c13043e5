/** The failure of `Stream.lines` at a line that is too long, or whose bytes are not text. */
export class LineError extends Error {
  override readonly name: 'LineError' = 'LineError' as const

  /** @param line The number of the line, from 1. */
  constructor(
    readonly line: number,
    readonly reason: 'too long' | 'not text',
    detail: string,
  ) {
    super(`Line ${line} ${detail}`)
  }
}

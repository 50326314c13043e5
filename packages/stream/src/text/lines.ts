import { limit, optional } from '@polyfx/kernel'
import { badOptions, expected } from '../core/checks'
import type { Plan } from '../core/machine'
import { Cut, Role, SKIP, Stage } from '../core/parts'
import type { LinesOptions } from '../options'
import { Decoder } from './decoder'
import { LineError } from './line-error'

const DEFAULT_MAX_LENGTH = 2 ** 24
const BYTE_ORDER_MARK = '\uFEFF'

/** Cuts chunks into lines. It keeps no more than the chunk in hand and the start of one line. */
class Splitter {
  private readonly decoder = new Decoder()
  private text = ''
  private at = 0
  /** The next of each line break in `text`, from `at` on, or its length if there is none. */
  private lf = -1
  private cr = -1
  private afterCR = false
  private begun = false
  private partial = ''
  /** Whether the text so far stops at a cut, and so perhaps within a line. */
  isCut = false

  constructor(
    private readonly maxLength: number,
    private line: number = 1,
  ) {}

  /** One for bytes that begin anew. It has no part of a line, and goes on counting. */
  restarted(): Splitter {
    return new Splitter(this.maxLength, this.line)
  }

  add(chunk: unknown): void {
    if (typeof chunk === 'string') this.text = chunk
    else if (ArrayBuffer.isView(chunk)) {
      this.text = this.decoder.decode(new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength))
    } else {
      const advice = typeof chunk === 'number' ? '. Put a single chunk in an array: Stream.from(F, [bytes]).' : ''
      throw expected('lines', 'chunks that are strings or Uint8Arrays', chunk, advice)
    }
    this.at = !this.begun && this.text.startsWith(BYTE_ORDER_MARK) ? 1 : 0
    this.begun ||= this.text !== ''
    this.isCut &&= this.text === ''
    this.lf = this.cr = -1
  }

  /** The next whole line, if the chunk has one left. */
  next(): string | undefined {
    const { text } = this
    if (this.afterCR && this.at < text.length) {
      if (text[this.at] === '\n') this.at++
      this.afterCR = false
    }
    const { at } = this
    if (this.lf < at) this.lf = find(text, '\n', at)
    if (this.cr < at) this.cr = find(text, '\r', at)
    const end = Math.min(this.lf, this.cr)
    if (this.partial.length + end - at > this.maxLength) {
      throw new LineError(
        `it is over ${this.maxLength} characters long. If that is expected, raise maxLength.`,
        this.line,
        'length',
      )
    }
    const line = this.partial + text.slice(at, end)
    if (end === text.length) {
      this.partial = line
      this.requireText()
      return undefined
    }
    this.partial = ''
    this.afterCR = end === this.cr
    this.at = end + 1
    this.line++
    return line
  }

  /** The last line, if no line break ended it, and it is whole. */
  finish(): string | undefined {
    if (this.isCut) return undefined
    this.decoder.finish()
    this.requireText()
    return this.partial || undefined
  }

  private requireText(): void {
    const { broken, encoding } = this.decoder
    if (!broken) return
    const problem = encoding === 'utf-8' ? 'it is not valid UTF-8' : 'it, or one soon after it, is not valid UTF-16'
    throw new LineError(`${problem}. Save it as UTF-8, or decode it first and pass strings.`, this.line, 'encoding')
  }
}

function find(text: string, character: string, from: number): number {
  const index = text.indexOf(character, from)
  return index < 0 ? text.length : index
}

/** See `Stream.lines`. */
export function splitLines<F>(source: Plan<F>, options: LinesOptions = {}): Plan<F> {
  const maxLength = options?.maxLength ?? DEFAULT_MAX_LENGTH
  return (
    badOptions('lines', options, { maxLength: optional(limit(1)) }) ?? {
      source,
      open: (run, out) => {
        let splitter = new Splitter(maxLength)
        const cut = (how: Cut): void =>
          void (how === Cut.Restart ? (splitter = splitter.restarted()) : (splitter.isCut = true))
        const pull = (): unknown => splitter.next() ?? (run.pop(), SKIP)
        run.push(out, () => (run.pop(), splitter.finish() ?? SKIP))
        return new Stage(out, (chunk) => (splitter.add(chunk), run.push(out, pull), SKIP), Role.Any, { cut })
      },
    }
  )
}

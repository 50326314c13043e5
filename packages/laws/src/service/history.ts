import type { Outcome } from '@polyfx/monad-error'
import { unwrapRaised } from '@polyfx/std'
import { show } from '../show'
import type { Call } from './subject'

/** A call that was made. The times count beginnings and ends, and not milliseconds. */
export interface Operation {
  readonly call: Call
  /** The call as code, taken before it could change its arguments. */
  readonly text: string
  readonly caller: string
  readonly began: number
  /** It is `Infinity` for a call that was cancelled, which may take effect at any time. */
  ended: number
  /** How it ended, as text. Two that read alike count as equal. */
  result: string | undefined
}

/** How a call ended, as an `Operation` has it. */
export function resultText(outcome: Exclude<Outcome<unknown>, { _tag: 'Cancelled' }>): string {
  if (outcome._tag === 'Completed')
    return outcome.value === undefined ? 'gives nothing' : `gives ${show(outcome.value)}`
  return `fails with ${show(unwrapRaised(outcome.error))}`
}

/** Who called what in one run, and when. */
export class History {
  readonly operations: Operation[] = []
  private ticks = 0

  /** Notes that a call begins. The result notes its end. */
  begin(caller: string, call: Call): (outcome: Parameters<typeof resultText>[0]) => void {
    const text = `${call.method.path.join('.')}(${call.args.map((arg) => show(arg)).join(', ')})`
    const operation: Operation = { call, text, caller, began: this.ticks++, ended: Infinity, result: undefined }
    this.operations.push(operation)
    return (outcome) => Object.assign(operation, { ended: this.ticks++, result: resultText(outcome) })
  }

  /** A line for each call in the order of time, and two if anything else happened meanwhile. */
  toString(): string {
    const width = Math.max(...this.operations.map(({ caller }) => caller.length))
    const lines = this.operations.flatMap(({ caller, text, began, ended, result }): Array<[number, string]> => {
      const line = (what: string): string => `${caller.padEnd(width)}  ${text} ${what}`.trimStart()
      if (result === undefined) return [[began, line('begins, and gives no answer')]]
      return ended === began + 1
        ? [[began, line(result)]]
        : [
            [began, line('begins')],
            [ended, line(result)],
          ]
    })
    return lines
      .sort(([a], [b]) => a - b)
      .map(([, line]) => line)
      .join('\n')
  }
}

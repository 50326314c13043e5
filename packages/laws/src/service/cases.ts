import { type Arbitrary, array, constant, integer, oneof, option, record, sample, tuple } from 'fast-check'
import { resultText } from './history'
import { answerOf } from './linearize'
import type { Call, CheckedService, Method } from './subject'

/** The calls of one trial. Each lane is a fiber of its own. What comes before and after has the service to itself. */
export interface Case {
  readonly before: ReadonlyArray<Call>
  readonly lanes: ReadonlyArray<ReadonlyArray<Call>>
  readonly after: ReadonlyArray<Call>
  /** The arguments of an equation. */
  readonly extra?: Call | undefined
}

/** A call that is to take the first argument of its case, if it can. */
interface Draw extends Call {
  readonly echoes: boolean
}

/** How many cases are tried on the model, to see which methods give anything. */
const SAMPLES = 20

/** Generates the parts of cases. */
export class Cases {
  private readonly any: Arbitrary<Draw>
  /** The methods that have been seen to give a value, and so can show what other calls have done. */
  private readers: ReadonlyArray<Method> = []

  /** @param size The most calls in one part. */
  constructor(
    { methods, model }: CheckedService,
    private readonly size: number,
  ) {
    this.any = oneof(...methods.map(drawOf))
    const seen = new Set<Method>()
    for (const { before, after } of sample(this.around([]), { seed: 0, numRuns: SAMPLES, unbiased: true })) {
      const state = model()
      for (const call of [...before, ...after]) if (answerOf(state, call) !== NOTHING) seen.add(call.method)
    }
    this.readers = methods.filter((method) => seen.has(method))
  }

  /** From `least` to `most` calls of any methods. */
  calls(least: number, most: number): Arbitrary<Draw[]> {
    return array(this.any, { minLength: least, maxLength: Math.max(least, Math.min(most, this.size)), size: 'max' })
  }

  /** One call of `method`. */
  callOf(method: Method): Arbitrary<Draw[]> {
    return tuple(drawOf(method))
  }

  /** Cases with these lanes. The readers come right after them, before another call can cover their tracks. */
  around(lanes: Array<Arbitrary<Draw[]>>, extra?: Method): Arbitrary<Case> {
    const half = Math.ceil(this.size / 2)
    const read = (method: Method): Arbitrary<Draw | undefined> =>
      option(
        drawOf(method).map((draw) => ({ ...draw, echoes: true })),
        { nil: undefined, freq: 8 },
      )
    const parts = record({
      // Two arrays, as one would be empty too often.
      before: tuple(this.calls(0, half), this.calls(0, half)).map((both) => both.flat()),
      lanes: tuple(...lanes),
      after: tuple(tuple(...this.readers.map(read)), this.calls(0, this.size)).map((both) =>
        both.flat().filter((draw) => draw !== undefined),
      ),
      extra: extra ? drawOf(extra) : constant(undefined),
    })
    return tuple(parts, integer({ min: 0, max: 7 })).map(([drawn, chance]) => (chance < 7 ? echoed(drawn) : drawn))
  }
}

const NOTHING = resultText({ _tag: 'Completed', value: undefined })

const drawOf = (method: Method): Arbitrary<Draw> =>
  tuple(method.args, integer({ min: 0, max: 4 })).map(([args, chance]) => {
    if (Array.isArray(args)) return { method, args, echoes: chance < 4 }
    throw new TypeError(
      `serviceLaws: the arguments of ${method.path.join('.')} must be an array. Write fc.tuple(key), and not key.`,
    )
  })

/**
 * Calls that have no key in common seldom disturb each other. So most take one first argument, wherever their own
 * arbitrary says that it could have given that.
 */
function echoed(drawn: { before: Draw[]; lanes: Draw[][]; after: Draw[]; extra: Draw | undefined }): Case {
  const { before, lanes, after, extra } = drawn
  const source = [...(extra ? [extra] : []), ...lanes.flat(), ...before].find(({ args }) => args.length > 0)
  const echo = (draw: Draw): Call => {
    const args = [source?.args[0], ...draw.args.slice(1)]
    const fits = source && draw.echoes && draw.args.length > 0 && draw.method.args.canShrinkWithoutContext(args)
    return fits ? { method: draw.method, args } : draw
  }
  return { before: before.map(echo), lanes: lanes.map((lane) => lane.map(echo)), after: after.map(echo), extra }
}

/*
 * io-ts keeps every mismatch, each with a copy of its whole path: 10 MB of wrong values make gigabytes of them. It has
 * no way to stop early, but its combinators call `validate` on their parts by name. So for one synchronous run on a
 * large value, each part's `validate` is wrapped, and put back afterwards. A wrapper only shortens the errors of a
 * `Left`, and never to none, so it cannot change what is valid or what comes out. A codec that is made or frozen
 * during the run keeps a wrapper for good, so one does nothing once the run is over.
 */
import type { Context, Errors, Validation, ValidationError } from 'io-ts'
import type { Shape } from './mismatches'

/** Mismatches are kept until there are this many. It is above what an error lists, as the count is rough. */
const BUDGET = 200

/** A recursive codec can make new parts without end. */
const MAX_PARTS = 10_000

type Validate = (value: unknown, context: Context) => Validation<unknown>

type Part = Shape & { validate: Validate }

/** The state of one run. A union keeps the errors of one member, so each member gets what is left of the budget. */
class Budget {
  /** Stands for all the errors that were dropped. */
  marker: ValidationError | undefined = undefined
  isOver = false
  /** How many mismatches the calls under way hold. */
  private held = 0
  /** While the innermost call is a union's: the most mismatches that one of its members had. */
  private widest: number | undefined = undefined

  wrap(part: Part, validate: Validate): Validate {
    const initial = part._tag === 'UnionType' ? 0 : undefined
    return (value, context) => {
      if (this.isOver) return validate.call(part, value, context)
      const { held, widest } = this
      this.widest = initial
      const result = validate.call(part, value, context)
      const found = this.widest ?? this.held - held
      this.held = held
      this.widest = widest
      if (result._tag !== 'Left' || !result.left?.length) return result
      if (held >= BUDGET) return { _tag: 'Left', left: [(this.marker ??= { value, context })] }
      const left = this.kept(result.left, { value, context })
      const count = Math.min(Math.max(found, 1), left.length)
      if (widest === undefined) this.held += count
      else this.widest = Math.max(widest, count)
      return { _tag: 'Left', left }
    }
  }

  private kept(errors: Errors, whole: ValidationError): Errors {
    const kept = this.marker ? errors.filter((error) => error !== this.marker) : errors
    return kept.length > 0 ? kept : [whole]
  }
}

/** The codecs that `root` shows itself to be made of. Those inside a `pipe` or a custom codec stay hidden. */
function partsOf(root: Shape): Part[] {
  const found = new Set<Shape | undefined>([root])
  for (const shape of found) {
    if (!shape?._tag || found.size > MAX_PARTS) continue
    const { type, codomain, types, props } = shape
    for (const part of [type, codomain, ...Object.values({ ...types }), ...Object.values({ ...props })])
      found.add(part as Shape | undefined)
  }
  return [...found].filter((shape): shape is Part => typeof (shape as Part | undefined)?.validate === 'function')
}

/** Calls `decode`, in which `codec` keeps only its first mismatches. `partial` says whether it dropped any. */
export function withErrorBudget<R>(codec: Shape, decode: () => R): { result: R; partial: boolean } {
  const budget = new Budget()
  const originals = partsOf(codec)
    .filter((part) => Object.getOwnPropertyDescriptor(part, 'validate')?.writable)
    .map((part) => [part, part.validate] as const)
  for (const [part, validate] of originals) part.validate = budget.wrap(part, validate)
  try {
    return { result: decode(), partial: budget.marker !== undefined }
  } finally {
    budget.isOver = true
    budget.marker = undefined
    for (const [part, validate] of originals) Reflect.set(part, 'validate', validate)
  }
}

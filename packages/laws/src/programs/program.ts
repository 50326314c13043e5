import { Arbitrary, type Random, Stream, Value } from 'fast-check'
import type { Eff } from '../erased'
import { show } from '../show'
import type { Form, World } from './form'

/** A generated program. It is data, so it can be printed, shrunk, and built afresh for any instance. */
export interface Program {
  readonly form: Form
  readonly n: number
  readonly e: unknown
  readonly children: ReadonlyArray<Program>
}

/** The numbers in a program go from 0 up to this. */
export const LARGEST_NUMBER = 9

/** The program as an effect of `world`. */
export function build({ form, n, e, children }: Program, world: World): Eff {
  const [p, q, r] = children.map((child) => build(child, world)) as [Eff, Eff, Eff]
  return form.build({ F: world.F, log: world.log, runtime: world.runtime, p, q, r, n, e })
}

/** The program as the code that builds it. */
export function print({ form, n, e, children }: Program): string {
  const [p, q, r] = children.map(print)
  const parts: Record<string, string | undefined> = { p, q, r, n: String(n), e: show(e) }
  return form.code.replace(/\$([pqrne])\b/g, (_, part: string) => parts[part] as string)
}

/** Programs of up to `size` forms. Unlike a recursive `oneof`, it can shrink a program to one of its parts. */
export class Programs extends Arbitrary<Program> {
  private readonly leaves: ReadonlyArray<Form>
  private readonly simplest: Program

  constructor(
    private readonly forms: ReadonlyArray<Form>,
    private readonly errors: ReadonlyArray<unknown>,
    private readonly size: number,
  ) {
    super()
    this.leaves = forms.filter(({ arity }) => arity === 0)
    this.simplest = { form: this.leaves[0] as Form, n: 0, e: errors[0], children: [] }
  }

  generate(random: Random): Value<Program> {
    return new Value(this.grow(random, random.nextInt(1, this.size)), undefined)
  }

  canShrinkWithoutContext(value: unknown): value is Program {
    return this.forms.includes((value as Partial<Program> | undefined)?.form as Form)
  }

  shrink(program: Program): Stream<Value<Program>> {
    return new Stream(this.smaller(program)).map((smaller) => new Value(smaller, undefined))
  }

  private grow(random: Random, size: number): Program {
    const fitting = this.forms.filter(({ arity }) => arity > 0 && arity < size)
    const form = pick(random, fitting.length > 0 ? fitting : this.leaves)
    let spare = size - 1 - form.arity
    const children = Array.from({ length: form.arity }, (_, index) => {
      const share = index === form.arity - 1 ? spare : random.nextInt(0, spare)
      spare -= share
      return this.grow(random, 1 + share)
    })
    const e = this.errors[random.nextInt(0, this.errors.length - 1)]
    return { form, n: random.nextInt(0, LARGEST_NUMBER), e, children }
  }

  private *smaller(program: Program): Generator<Program> {
    const { form, n, e, children } = program
    yield* children
    const earlier = form.arity > 0 ? this.leaves : this.leaves.slice(0, this.leaves.indexOf(form))
    for (const leaf of earlier) yield { ...program, form: leaf, children: [] }
    for (const [index, child] of children.entries()) {
      for (const part of this.smaller(child)) {
        yield { ...program, children: children.map((other, at) => (at === index ? part : other)) }
      }
    }
    if (form.code.includes('$n')) for (let less = 0; less < n; less++) yield { ...program, n: less }
    if (form.code.includes('$e') && !Object.is(e, this.simplest.e)) yield { ...program, e: this.simplest.e }
  }
}

function pick(random: Random, forms: ReadonlyArray<Form>): Form {
  const total = forms.reduce((sum, { weight }) => sum + weight, 0)
  let ticket = random.nextInt(1, total)
  return forms.find(({ weight }) => (ticket -= weight) <= 0) as Form
}

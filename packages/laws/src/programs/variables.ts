import { type Arbitrary, array, boolean, constantFrom, integer, tuple } from 'fast-check'
import type { Eff } from '../erased'
import { named, show } from '../show'
import type { Form, Trait, World } from './form'
import { build, print, type Program, Programs } from './program'

/** The variables that an equation may name. Each is generated. */
export interface Variables {
  /** Values. */
  readonly a: unknown
  readonly b: unknown
  /** Errors. */
  readonly e: unknown
  readonly e2: unknown
  /** Any programs. */
  readonly fa: Eff
  readonly fb: Eff
  readonly fc: Eff
  /** Functions that give any program. */
  readonly k: (x: unknown) => Eff
  readonly h: (x: unknown) => Eff
  /** Programs with a single value at most, which `fx` can bind. */
  readonly sa: Eff
  readonly sk: (x: unknown) => Eff
  /** A program that ends, with a success or a failure. */
  readonly ending: Eff
  /** A program that ends with a success. */
  readonly fin: Eff
  /** Whole milliseconds, from 1 up. */
  readonly d: number
  readonly d2: number
  /** A count from 1 to 3. */
  readonly n: number
  /** A few whole numbers, from 1 up. */
  readonly items: number[]
  readonly flag: boolean
}

/** One generated value of a variable. */
export interface Input {
  readonly code: () => string
  readonly build: (world: World) => unknown
}

/** Two errors that are equal only to themselves, and three that a careless test for an error would miss. */
export const defaultErrors: ReadonlyArray<unknown> = [
  named('boom', new Error('boom')),
  named('bang', new Error('bang')),
  'oops',
  0,
  undefined,
]

const plain = (values: Arbitrary<unknown>): Arbitrary<Input> =>
  values.map((value) => ({ code: () => show(value), build: () => value }))

/** A program, as the value of a variable. */
export const programInput = (program: Program): Input => ({
  code: () => print(program),
  build: (world) => build(program, world),
})

const effects = (programs: Programs): Arbitrary<Input> => programs.map(programInput)

const functions = (programs: Programs): Arbitrary<Input> =>
  tuple(effects(programs), boolean()).map(([effect, keeps]) => ({
    code: () => (keeps ? `(x) => F.map(${effect.code()}, (y) => [x, y])` : `() => ${effect.code()}`),
    build: (world) => (x: unknown) => {
      const fb = effect.build(world) as Eff
      return keeps ? world.F.map(fb, (y) => [x, y]) : fb
    },
  }))

/** The generator of each variable, for programs made of `forms`. */
export function variables(
  forms: ReadonlyArray<Form>,
  errors: ReadonlyArray<unknown>,
  size: number,
): Record<keyof Variables, Arbitrary<Input>> {
  const without = (...unwanted: Trait[]): Programs =>
    new Programs(
      forms.filter(({ traits }) => !traits.some((trait) => unwanted.includes(trait))),
      errors,
      size,
    )
  const program = effects(new Programs(forms, errors, size))
  // Functions are called again and again, so their programs are smaller.
  const step = functions(new Programs(forms, errors, Math.ceil(size / 2)))
  const ending = effects(without('endless', 'exits'))
  const value = plain(constantFrom<unknown[]>(0, 1, 2, 'text', '', false, null, undefined, [], { key: 1 }))
  const error = plain(constantFrom(...errors))
  const duration = integer({ min: 1, max: 12 })
  return {
    a: value,
    b: value,
    e: error,
    e2: error,
    fa: program,
    fb: program,
    fc: program,
    k: step,
    h: step,
    sa: effects(without('many')),
    sk: functions(without('many')),
    ending,
    fin: ending.map((effect) => ({
      code: () => `F.attempt(${effect.code()})`,
      build: (world) => world.F.attempt(effect.build(world) as Eff),
    })),
    d: plain(duration),
    d2: plain(duration),
    n: plain(integer({ min: 1, max: 3 })),
    items: plain(array(duration, { maxLength: 4 })),
    flag: plain(boolean()),
  }
}

import type { HKT } from 'fp-ts/HKT'

/** An effect of the interpreter `F` that gives an `A`. It is a description: nothing happens until it is run. */
export type Kind<F, A> = HKT<F, A>

/** The value that an effect type gives on success. */
export type ValueOf<T> = T extends Kind<unknown, infer A> ? A : never

/** The values of a tuple or record of effects, in the same shape. */
export type ValuesOf<T> = { -readonly [K in keyof T]: ValueOf<T[K]> }

/** What a builder takes: the primitives `P` of the class `Class`, and any other member as an override. */
export type Primitives<Class, P extends keyof Class> = Pick<Class, P> & Partial<Class>

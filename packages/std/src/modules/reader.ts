import type { Kind } from '@polyfx/functor'
import { type Copy, thisCopy } from '@polyfx/kernel'

/** Gives the environment for a source. */
type Narrow = (env: unknown) => unknown

/** Makes the effect of a node from that of its source, if it has one. */
export type Build<F> = (source: Kind<F, unknown>, env: unknown) => Kind<F, unknown>

/**
 * An effect of `readerT`, as a list of the operations that were applied to some first effect. The obvious encoding,
 * a function of the environment, would overflow on binds nested to the left unless each were deferred, and a `defer`
 * is a cancel point that the same program does not have in `F`.
 */
export class Reader<F> {
  constructor(
    readonly _URI: string,
    readonly source: Reader<F> | undefined,
    readonly build: Build<F>,
    readonly narrow?: Narrow,
  ) {}

  get _copy(): Copy {
    return thisCopy
  }
}

/** The same program in `F`, step for step. It calls no user function but those of `local`, whose throw goes to `reject`. */
export function translate<F>(
  reader: Reader<F>,
  env: unknown,
  reject: (error: unknown) => Kind<F, never>,
): Kind<F, unknown> {
  const none = undefined as never
  if (!reader.source) return reader.build(none, env)
  const nodes: Reader<F>[] = []
  const envs: unknown[] = []
  let effect: Kind<F, unknown> = none
  try {
    for (let node: Reader<F> | undefined = reader; node; node = node.source) {
      nodes.push(node)
      envs.push(env)
      const { narrow } = node
      if (narrow) env = narrow(env)
    }
  } catch (error) {
    effect = reject(error)
  }
  for (let node = nodes.pop(); node; node = nodes.pop()) effect = node.build(effect, envs.pop())
  return effect
}

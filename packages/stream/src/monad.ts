import type { Concurrent } from '@polyfx/concurrent'
import { type Kind, requireInstance } from '@polyfx/functor'
import { speak } from '@polyfx/monad'
import { makeMonadError, type MonadError } from '@polyfx/monad-error'
import { runBlock } from './blocks'
import { isStream, planOf } from './core/checks'
import { failing, fromArray } from './core/plans'
import type { StreamURI } from './options'
import { Pipeline, streamURI } from './pipeline'

type Instance<F> = MonadError<StreamURI<F>> & { readonly fix: (fa: Kind<StreamURI<F>, unknown>) => Pipeline<F> }

/** See `Stream.monad`. */
export function monad<F>(F: Concurrent<F>): Instance<F> {
  requireInstance('Stream.monad', F, 'Concurrent')
  const stream = (where: string, fa: unknown): Pipeline<F> => new Pipeline(F, planOf(F, where, fa))
  const M = makeMonadError<StreamURI<F>>({
    URI: streamURI(F),
    isEffect: (value): value is Pipeline<F> => isStream(F, value),
    of: (a) => new Pipeline(F, fromArray([a])),
    throwError: (error) => new Pipeline(F, failing(error)),
    map: (fa, f) => stream('map', fa).map(f),
    chain: (fa, f) => stream('chain', fa).chain(f),
    handleErrorWith: (fa, f) => {
      const source = stream('handleErrorWith', fa)
      return isStream(F, fa) ? source.handleErrorWith(f) : source
    },
  })
  const blocks = speak(M, (script, args) => new Pipeline(F, runBlock(F, script, args)))
  return { ...M, ...blocks, fix: (fa) => stream('fix', fa) }
}

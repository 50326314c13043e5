import type { Concurrent } from '@polyfx/concurrent'
import { type Kind, requireInstance } from '@polyfx/functor'
import { makeFx } from '@polyfx/monad'
import { makeMonadError, type MonadError } from '@polyfx/monad-error'
import { runBlock } from './blocks'
import { isStream, planOf } from './core/checks'
import { failing, fromArray } from './core/plans'
import type { StreamURI } from './options'
import { StreamImpl, streamURI } from './stream-impl'

type Instance<F> = MonadError<StreamURI<F>> & { readonly fix: (fa: Kind<StreamURI<F>, unknown>) => StreamImpl<F> }

/** See `Stream.monad`. */
export function monad<F>(F: Concurrent<F>): Instance<F> {
  requireInstance('Stream.monad', F, 'Concurrent')
  const stream = (where: string, fa: unknown): StreamImpl<F> => new StreamImpl(F, planOf(F, where, fa))
  const M = makeMonadError<StreamURI<F>>({
    URI: streamURI(F),
    isEffect: (value): value is StreamImpl<F> => isStream(F, value),
    of: (a) => new StreamImpl(F, fromArray([a])),
    throwError: (error) => new StreamImpl(F, failing(error)),
    map: (fa, f) => stream('map', fa).map(f),
    chain: (fa, f) => stream('chain', fa).chain(f),
    handleErrorWith: (fa, f) => {
      const source = stream('handleErrorWith', fa)
      return isStream(F, fa) ? source.handleErrorWith(f) : source
    },
  })
  const blocks = makeFx(M, (definition, args) => new StreamImpl(F, runBlock(F, definition, args)))
  return { ...M, ...blocks, fix: (fa) => stream('fix', fa) }
}

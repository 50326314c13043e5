import { expectTypeOf } from 'expect-type'
import * as O from 'fp-ts/Option'
import { fromFpTs, type Kind } from 'polyfx'
import { IO, makeIO } from 'polyfx/io'
import { concurrentEffectLaws, concurrentLaws, type Law, monadErrorLaws, monadLaws } from 'polyfx/laws'
import { makePromiseK, PromiseK } from 'polyfx/promise'
import { makeObservableK } from 'polyfx/rxjs'
import { readerT } from 'polyfx/std'

const OptionK = fromFpTs(O.Monad)
const Reader = readerT<number>()(IO)

expectTypeOf(concurrentEffectLaws({ make: makeObservableK })).toEqualTypeOf<Law[]>()
concurrentEffectLaws({ make: (runtime) => ({ ...makeIO(runtime), sleep: IO.sleep }) })
concurrentLaws({ make: makeIO, effects: { nap: (n) => IO.sleep(n) } })
concurrentLaws({ F: Reader, make: makeIO, lower: (fa) => Reader.provide(fa, 1), effects: { ask: () => Reader.ask } })
monadLaws({ F: OptionK, observe: (fa) => expectTypeOf(fa).toEqualTypeOf<Kind<'Option', unknown>>() })

// @ts-expect-error Option is no MonadError.
monadErrorLaws({ F: OptionK, observe: OptionK.fix })

// @ts-expect-error The laws of Concurrent need virtual time.
concurrentLaws({ F: IO, observe: IO.runPromise })

// @ts-expect-error The Reader is over IO, which PromiseK cannot run.
concurrentLaws({ F: Reader, make: makePromiseK, lower: (fa) => Reader.provide(fa, 1) })

// @ts-expect-error The sample is another interpreter's.
concurrentEffectLaws({ make: makeIO, effects: { nap: PromiseK.sleep } })

import { requirePeer } from '@polyfx/kernel'
import * as Effect from 'effect/Effect'

// Effect exports no version. `runForkWith` came with 4.
requirePeer('polyfx/effect-ts', 'effect', '4', Effect.runForkWith !== undefined)

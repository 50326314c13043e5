import { trace } from '@opentelemetry/api'
import { requirePeer } from '@polyfx/kernel'

// The API exports no version. `trace.setSpan` came with its first release candidates.
requirePeer('polyfx/opentelemetry', '@opentelemetry/api', '1', typeof trace.setSpan === 'function')

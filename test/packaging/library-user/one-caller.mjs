import { withAsyncAwait } from './dist/async-await.js'
import { tell } from './tell.mjs'

await tell(withAsyncAwait)

import { requirePeer } from '@polyfx/kernel'
import { concatMap } from 'rxjs'

// RxJS exports no version. The operators came to its main entry in 7.2.
requirePeer('polyfx/rxjs', 'rxjs', '7.2', concatMap !== undefined)

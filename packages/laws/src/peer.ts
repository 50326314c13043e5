import { requirePeer } from '@polyfx/functor'
import { __version } from 'fast-check'

requirePeer('polyfx/laws', 'fast-check', '4', __version)

import { requirePeer } from '@polyfx/kernel'
import { __version } from 'fast-check'

requirePeer('polyfx/laws', 'fast-check', '4', __version)

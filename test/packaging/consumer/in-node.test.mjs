import { test } from 'node:test'
import entries from './entries.mjs'
import programs from './programs.cjs'

programs.declareLaws(test, entries)

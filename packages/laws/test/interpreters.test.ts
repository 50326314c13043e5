import { concurrentEffectLaws, testLaws } from 'polyfx/laws'
import { onEachInterpreter } from '../../../test/support/interpreters'

onEachInterpreter('the laws', (make) => testLaws(test, concurrentEffectLaws({ make })))

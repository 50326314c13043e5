import { readFileSync } from 'node:fs'
import { lawList, lawListPath } from '../../../scripts/law-list'

test('LAWS.md lists the laws of the kit: if they have changed, run npm run docs:laws', () => {
  expect(readFileSync(lawListPath, 'utf8')).toBe(lawList())
})

import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { openTheatre } from './dist/theatre.js'

/** Runs one of the demo's applications, which must tell the whole story. */
export async function tell(caller) {
  const lines = []
  const log = (line) => void lines.push(line)
  await caller(openTheatre(log), log)
  assert.deepEqual(lines, JSON.parse(readFileSync('story.json', 'utf8')))
}

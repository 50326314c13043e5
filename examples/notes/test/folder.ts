import * as fs from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { sample } from '../store/sample'

export const text = JSON.stringify(sample)

/** A folder that holds the sample anew for each test. */
export function sampleFolder() {
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'polyfx-notes-test-')))
  const file = join(folder, 'notes.json')
  beforeEach(() => {
    fs.rmSync(folder, { recursive: true })
    fs.mkdirSync(folder)
    fs.writeFileSync(file, text, { mode: 0o640 })
  })
  afterAll(() => fs.rmSync(folder, { recursive: true }))
  const read = () => fs.readFileSync(file, 'utf8')
  return { folder, file, read, onDisk: () => JSON.parse(read()), entries: () => fs.readdirSync(folder) }
}

import * as fs from 'node:fs'
import { join } from 'node:path'
import { onEachInterpreter } from '../../../test/support/interpreters'
import { parseArguments } from '../arguments'
import { cli } from '../cli'
import { sample } from '../store/sample'
import { sampleFolder, text } from './folder'

const { folder, file, read, onDisk } = sampleFolder()
let printed: string[]

beforeEach(() => {
  printed = []
  for (const method of ['log', 'error'] as const)
    jest.spyOn(console, method).mockImplementation((...parts: unknown[]) => printed.push(parts.join(' ')))
})
afterEach(() => jest.restoreAllMocks())

test.each([
  ['retag cook soup', 'retag needs --add'],
  ['retag cook --add x', 'retag takes an author and a note'],
  ['delete', 'Unknown command: delete'],
  ['list --add x', '--add belongs to add and retag'],
  ['--file f add cook a b --remove x', '--remove belongs to retag'],
  ['--file f add cook a two words', 'its text in quotes'],
  ['--file f add-author cook ', 'add-author takes an id and a name'],
  ['add cook a b', 'add needs --file'],
  ['init notes.json', 'name the notebook with --file'],
  ['--fiel x', "Unknown option '--fiel'"],
])('"%s" is a mistake: %s', (line, message) => expect(() => parseArguments(line.split(' '))).toThrow(message))

onEachInterpreter('the notes command', (make) => {
  const F = make()
  const run = (...args: string[]) => F.runPromise(cli(F, parseArguments(args)))

  it('shows a tour when it has no arguments', async () => {
    expect(await run()).toBe(0)
    expect(printed.slice(3)).toEqual([
      'The cook retagged "soup"',
      '  soup (v2): Leeks, potatoes, crème fraîche [winter, dinner]',
      'Refused: The cook did not write "bulbs".',
      'Refused: there is no note "stew".',
      'Refused: "to do!" is not a tag: use letters, digits and hyphens.',
      'The cook added "stew"',
      '  stew (v1): Beans, slowly [dinner]',
    ])
  })

  it('retags a note in a file, and only lists a file otherwise', async () => {
    expect(await run('--file', file, 'retag', 'cook', 'soup', '--add', 'new', '--remove', 'draft')).toBe(0)
    expect(await run('--file', file, '--verbose')).toBe(0)
    expect(onDisk().notes[0]).toEqual({ ...sample.notes[0], tags: ['new'], version: 2 })
    expect(printed).toContain('  [debug] store: ListNotes')
  })

  it('prints the text of a note as text', async () => {
    fs.writeFileSync(file, text.replace('Leeks', '\\u001b[2J\\nLeeks'))
    await run('--file', file, 'list')
    expect(printed[0]).toMatch(/^ {2}soup \(v1\): {2}\[2J Leeks/)
  })

  it('prints no mark that would reorder or break a line, and leaves other scripts alone', async () => {
    const marks = '\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\u2028\u2029'
    fs.writeFileSync(file, text.replace('Leeks', `שלום${marks}👩‍🍳`))
    await run('--file', file, 'list')
    expect(printed[0]).toContain(`soup (v1): שלום${' '.repeat(marks.length)}👩‍🍳, potatoes`)
  })

  it('creates a notebook, and adds an author and a note', async () => {
    const own = join(folder, 'own.json')
    const lines = [['init'], ['list'], ['add-author', 'me', 'Me "too"'], ['add', 'me', 'a', 'One\ntwo', '--add', 'X']]
    for (const line of lines) expect(await run('--file', own, ...line)).toBe(0)
    const note = { id: 'a', authorId: 'me', text: 'One\ntwo', tags: ['x'], version: 1 }
    const notebook = { authors: [{ id: 'me', name: 'Me "too"' }], notes: [note] }
    expect(fs.readFileSync(own, 'utf8')).toBe(`${JSON.stringify(notebook, null, 2)}\n`)
    expect(printed).toContain('No notes.')
  })

  it.each([
    ['init', /^Cannot create .*: it is there already$/],
    ['add cook soup again', /^Refused: the id "soup" is taken/],
    ['retag baker soup --add x', /^Refused: there is no author/],
  ])('exits with 1, and changes nothing, for: %s', async (line, message) => {
    expect(await run('--file', file, ...line.split(' '))).toBe(1)
    expect([printed, read()]).toEqual([[expect.stringMatching(message)], text])
  })

  it('names a file that is not there, and how to make it', async () => {
    expect(await run('--file', join(folder, 'missing.json'))).toBe(1)
    expect(printed.join()).toMatch(/missing\.json: there is no such file.*"init"/)
  })
})

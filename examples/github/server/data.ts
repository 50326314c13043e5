import type { Org, Repo } from '../codecs'

// All of this is made up.

export const ORG = 'example-org'

const rows: Array<[name: string, stars: number, language: string | null, description: string | null]> = [
  ['tide-tables', 1840, 'TypeScript', 'Tide predictions for any harbour, offline'],
  ['paper-lantern', 9312, 'TypeScript', 'A static site generator that fits in one file'],
  ['slow-cooker', 412, 'Go', 'A job queue for work that takes hours'],
  ['moss', 5127, 'Rust', 'An embedded key-value store that grows on you'],
  ['scratchpad', 3, null, null],
  ['night-ferry', 2764, 'Go', 'Moves backups between clouds while you sleep'],
  ['escape-room', 96, 'HTML', 'A puzzle game that runs in one browser tab'],
  ['kite-string', 733, 'Python', 'Tracing for scripts that were never meant to last'],
  ['star-chart', 1208, 'C', 'The night sky on e-paper, from α Centauri to ω Draconis'],
  ['field-notes', 58, null, 'Design notes and decision records'],
  ['pebble-ui', 3580, 'CSS', 'Small, smooth interface parts'],
  ['rain-gauge', 271, 'Python', 'Counts whatever falls into your logs'],
]

export const repos: ReadonlyArray<Repo> = rows.map(([name, stars, language, description]) => ({
  name,
  full_name: `${ORG}/${name}`,
  description,
  language,
  stargazers_count: stars,
  subscribers_count: Math.ceil(Math.sqrt(stars)),
}))

export const org: Org = { login: ORG, description: 'Made-up projects to browse', public_repos: repos.length }

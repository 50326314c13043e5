// The plugin of the API reference, on a small library. `npm run docs:api` runs it on polyfx itself.
import { spawnSync } from 'node:child_process'
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { inflateSync } from 'node:zlib'

const root = join(__dirname, '../..')
const scratch = mkdtempSync(join(tmpdir(), 'polyfx-reference-'))
afterAll(() => rmSync(scratch, { recursive: true }))

/** Builds the reference of one entry, `shop/till`, with polyfx's options. */
function build(source: string, table: object, entryComment = 'Takes the money.') {
  const folder = mkdtempSync(join(scratch, 'build-'))
  const plugin = pathToFileURL(join(root, 'scripts/reference/plugin.mjs'))
  const contents = { frontPage: { Shop: ['shop/till', 'House rules'] }, ...table }
  const files = {
    'package.json': '{ "name": "shop", "version": "1.0.0" }',
    'tsconfig.json': '{ "compilerOptions": { "strict": true, "lib": ["es5"], "types": [] } }',
    'till.ts': `/**\n * ${entryComment}\n *\n * @module shop/till\n */\n\n${source}`,
    'front.md': 'Read this first.',
    'RULES.md': '# House rules\n\nWhat the staff must do.\n\nBe kind.\n',
    'plugin.mjs': `import * as plugin from '${plugin}'
      export const load = (app) => plugin.load(app, ${JSON.stringify(contents)})`,
    'typedoc.json': JSON.stringify({
      extends: [join(root, 'scripts/typedoc.json')],
      entryPoints: ['till.ts'],
      tsconfig: 'tsconfig.json',
      out: 'out',
      readme: 'front.md',
      projectDocuments: ['RULES.md'],
      plugin: ['./plugin.mjs'],
    }),
  }
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text)
  const { status, stdout, stderr } = spawnSync(process.execPath, [join(root, 'node_modules/typedoc/bin/typedoc')], {
    cwd: folder,
    env: { ...process.env, NO_COLOR: '1' },
    encoding: 'utf8',
  })
  const out = join(folder, 'out')
  const read = (path: string) => readFileSync(join(out, path), 'utf8')
  /** The words of a page, without its menus. */
  const words = (path: string) =>
    /<div class="col-content">([^]*)<div class="col-sidebar">/.exec(read(path))![1]!.replace(/<[^>]*>/g, '')
  return { status, problems: (stdout + stderr).match(/(?<=\[(warning|error)\] )(?!Found).*/g) ?? [], out, read, words }
}

const example = (code: string) => `\n * @example\n * \`\`\`ts\n * ${code}\n * \`\`\`\n`

describe('the reference of a sound library', () => {
  const source = `
    /** Holds coins.${example('countCoins')} */
    export interface Drawer {
      /** Shuts it. */
      readonly shut: () => void
    }
    /** Makes drawers, such as a {@link Safe}. */
    export const Drawer: {
      /** Has no coins yet. */
      readonly empty: (options?: {
        /** How many trays it has. */
        trays?: number
      }) => Drawer
    } = { empty: () => ({ shut() {} }) }
    /** A drawer that locks.\n *\n * See {@link Drawer.empty} and {@link Safe.shut}. */
    export interface Safe extends Drawer {
      readonly lock: () => void
    }
    /** Pays for a basket.\n *\n * It never gives change.${example('payUp')} */
    export function pay(drawer: Drawer): void {}
    /** The drawer is stuck. */
    export class StuckError extends Error {}`
  let site: ReturnType<typeof build>
  beforeAll(() => {
    site = build(source, { 'shop/till': { Paying: 'pay StuckError', Keeping: 'Safe Drawer' } })
  })

  it('builds', () => expect([site.status, site.problems]).toEqual([0, []]))

  it('has an introduction on its front page, and then each entry and document with its summary', () =>
    expect(site.words('index.html')).toMatch(
      /Read this first.*shop\/till.*Takes the money.*House rules.*What the staff/s,
    ))

  it("lists an entry's names in the order of the table, each with its first paragraph", () => {
    expect(site.words('shop/till.html')).toMatch(/Paying.*pay.*Pays for a.*StuckError.*Keeping.*Safe.*Holds coins/s)
    expect(site.words('shop/till.html')).not.toContain('gives change')
  })

  it('has one page for a type and its value: the comment, the example, the static members, and the others', () => {
    const pages = readdirSync(join(site.out, 'shop/till')).sort()
    expect(pages).toEqual(['Drawer.html', 'Safe.html', 'StuckError.html', 'pay.html'])
    expect(site.words('shop/till/Drawer.html')).toMatch(
      /Holds coins.*countCoins.*Makes drawers.*Drawer\.empty.*no coins yet.*How many trays.*shut.*Shuts it/s,
    )
  })

  it('leads links and the search to that page', () => {
    expect(site.read('shop/till/pay.html')).toContain('href="Drawer.html"')
    expect(site.read('shop/till/Safe.html')).toContain('href="Drawer.html#empty"')
    const packed = Buffer.from(/"(.*)"/.exec(site.read('assets/search.js'))![1]!, 'base64')
    const { rows } = JSON.parse(inflateSync(packed).toString()) as { rows: Array<{ name: string; url: string }> }
    expect(rows.filter(({ name }) => ['Drawer', 'empty', 'shut'].includes(name)).map(({ url }) => url)).toEqual([
      'shop/till/Drawer.html',
      'shop/till/Drawer.html#shut',
      'shop/till/Drawer.html#empty',
    ])
  })

  it('links to an inherited member, from the index and from a comment, and does not repeat it', () => {
    expect(site.read('shop/till/Safe.html').match(/href="Drawer.html#shut"/g)).toHaveLength(2)
    expect(site.words('shop/till/Safe.html')).not.toContain('Shuts it')
  })
})

describe('the build of the reference fails', () => {
  it('for a name with no group, and for a listed name that does not exist', () => {
    const { status, problems } = build('/** A coin. */ export type Coin = 1\n/** A note. */ export type Note = 5', {
      'shop/till': { Money: 'Coin Cheque', Metal: 'Coin' },
      'shop/till.Card': { Paying: 'tap' },
    })
    expect(status).not.toBe(0)
    expect(problems).toEqual([
      expect.stringContaining('lists Cheque under shop/till'),
      expect.stringContaining('lists Coin under shop/till'),
      expect.stringContaining('Note of shop/till has no group'),
      expect.stringContaining('groups for shop/till.Card, which does not exist'),
    ])
  })

  it('for an entry or an export with no summary, and for a main name with no example', () => {
    const source = `
      export type Coin = 1
      /** Pays. */
      export function pay(): void {}
      /** Holds coins. */
      export interface Drawer {}
      /** Makes drawers.${example('onTheValue')} */
      export const Drawer = { empty: (): Drawer => ({}) }
      /** Its name in types. */
      export const URI = 'till'`
    const { status, problems } = build(source, { 'shop/till': { All: 'Coin pay Drawer URI' } }, '')
    expect(status).not.toBe(0)
    expect(problems).toEqual([
      'The value shop/till.Drawer has an @example, which would not be shown. Move it to the type.',
      'shop/till has no summary. Begin its doc comment with one sentence.',
      'shop/till.pay has no example. Add an @example to its doc comment.',
      'shop/till.Coin has no summary. Begin its doc comment with one sentence.',
      'shop/till.Drawer has no example. Add an @example to the doc comment of the type.',
    ])
  })

  it('for a dead link', () => {
    const { status, problems } = build('/** Not a [note](#note). */ export type Coin = 1', {
      'shop/till': { Money: 'Coin' },
    })
    expect(status).not.toBe(0)
    expect(problems).toContain('shop/till/Coin.html has a link to #note, which leads nowhere.')
  })
})

import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { type Browser, chromium, type Page } from 'playwright-core'
import { gate } from '../../../test/support/harness'
import { type GithubServer, ORG, startServer } from '../../github/server'
import type { Listening } from '../../github/server/listen'
import { root } from '../../github/test/run-script'
import { interpreters } from '../../command/interpreters'
import { type CaseName, menu } from '../menu'
import type { Sources } from '../page/config'
import { bundlePage, servePage } from '../site'
import { findChromium } from './chromium'

const executablePath = findChromium(process.env)
let files: Map<string, string>
beforeAll(async () => (files = await bundlePage(join(root, 'tsconfig.json'))))

test('the page bundles for a browser, with none of Node in it', () => {
  expect([...files.keys()].sort()).toEqual(['index.html', 'main.js', 'sources.json', 'style.css', 'worker.js'])
  expect(files.get('main.js')).not.toMatch(/(from|require\(|import\()\s*["']node:/)
})

test('the page gets the real source of each case, with the steps that it uses and no others', () => {
  const sources: Sources = JSON.parse(files.get('sources.json')!)
  const unindented = (text: string) => text.replace(/^ +/gm, '')
  const cases = unindented(readFileSync(join(__dirname, '../cases.ts'), 'utf8'))
  expect(Object.keys(sources)).toEqual(Object.keys(menu))
  for (const [name, { code }] of Object.entries(sources)) {
    expect(code.startsWith(`const ${name} = fn(F, function* ${name}($) {`)).toBe(true)
    expect(cases).toContain(`\n${unindented(code)}\n`)
  }
  expect(sources.retry?.uses.match(/(?<=^(export )?const )\w+/gm)).toEqual([
    'retrying',
    'firstPage',
    'simplePolicy',
    'report',
  ])
})

test('a missing browser is an error only if one was asked for', () => {
  expect(findChromium({ PATH: __dirname })).toBeUndefined()
  expect(findChromium({ CHROME_PATH: __filename })).toBe(__filename)
  expect(() => findChromium({ PATH: __dirname, POLYFX_REQUIRE_BROWSER: '1' })).toThrow('there is no Chromium')
  expect(() => findChromium({ CHROME_PATH: __dirname })).toThrow('not a file')
})

if (executablePath) describe('in Chromium', inChromium)
else {
  process.stderr.write(
    '\nLEFT OUT: the tests of the web page in a browser, on IO, PromiseK and ObservableK.\n' +
      'No Chromium was found. To run them, put it on PATH or set CHROME_PATH.\n\n',
  )
}

function inChromium() {
  const settings = { org: ORG, limit: 12, concurrency: 4, timeout: 60_000 }
  let browser: Browser, api: GithubServer, site: Listening, page: Page
  const problems: string[] = []

  beforeAll(async () => {
    browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] })
    api = await startServer({ latency: 10 })
    site = await servePage(files, { baseUrl: api.origin, embedded: true, interpreter: 'io', settings })
    page = await browser.newPage()
    page.on('pageerror', (error) => problems.push(error.message))
    page.on('dialog', (dialog) => (problems.push('A dialog opened'), dialog.dismiss()))
    page.on('console', (line) => {
      // The browser logs each error status, and some tests ask for those.
      if (line.type() === 'error' && !/status of (403|429|503)/.test(line.text())) problems.push(line.text())
    })
  })
  afterEach(() => expect(problems.splice(0)).toEqual([]))
  afterAll(() => Promise.all([browser?.close(), api?.close(), site?.close()]))

  const see = (selector: string, hasText: string | RegExp) => page.locator(selector, { hasText }).first().waitFor()
  const press = (name: string) => page.locator('.controls').getByRole('button', { name }).click()
  const open = (name: CaseName) =>
    page.locator('nav').getByRole('button', { name: menu[name].title, exact: true }).click()
  const bars = () => page.locator('.bar').evaluateAll((all) => all.map((bar) => bar.dataset.status))

  describe.each(Object.values(interpreters))('on %s', (interpreter) => {
    beforeAll(async () => {
      await page.goto(site.origin)
      await page.getByRole('radio', { name: interpreter, exact: true }).check()
    })

    test('a list loads in parallel', async () => {
      await see(`[data-interpreter$=${interpreter.replace(/K$/, '')}] #status`, '12 repositories')
      await see('#summary', /^14 started .* at most 4 at once/)
      expect(await page.locator('.name').first().textContent()).toBe('paper-lantern')
    })

    test('the program stands beside the timeline, under the line that names the interpreter', async () => {
      await see('#choice', `const F = ${interpreter} //`)
      await see('#code', 'F.parTraverse(repos, load, { concurrency })')
      const [program, chart] = await Promise.all(['#program', '#chart'].map((id) => page.locator(id).boundingBox()))
      expect(program!.x + program!.width).toBeLessThan(chart!.x)
    })

    test('Cancel aborts the request at the server, and Run again tries again', async () => {
      await open('single')
      await see('#status', '8 repositories')
      for (const start of [() => page.selectOption('#mode', 'stalling'), () => press('Run again')]) {
        const [arrived, aborted] = [api.next('request'), api.next('abort')]
        await Promise.all([start(), arrived, see('.verdict', 'running')])
        expect(await page.locator('progress:indeterminate').count()).toBe(1)
        await press('Cancel')
        await Promise.all([see('#status', 'Cancelled'), see('.verdict', 'cancelled')])
        expect(await aborted).toBe(`/orgs/${ORG}/repos`)
      }
      await press('Run again')
      await see('#status', '8 repositories')
      expect(await page.locator('#cancel').isDisabled()).toBe(true)
    })

    test('the timeline shows retries, and a rate limit is explained', async () => {
      await open('retry')
      await see('.verdict', 'done, try 3')
      expect(await bars()).toEqual(['failed', 'failed', 'done'])
      await see('#code', 'retrying(firstPage(), simplePolicy)')
      await see('.tick', / m?s$/)
      await page.selectOption('#mode', 'exhausted')
      await see('[data-state=error] #status', 'Try again in 30 minutes')
    })

    test('the computation runs on a Web Worker, which is gone afterwards', async () => {
      const closed = new Promise((done) => page.once('worker', (worker) => worker.once('close', done)))
      await open('worker')
      await see('#status', '2,117 stars on average')
      await closed
      expect(page.workers()).toEqual([])
    })

    test('background work outlives its screen', async () => {
      // One of its requests is held back, so that it cannot end before the screen is left.
      const left = gate()
      await page.route(`**/repos/${ORG}/kite-string`, (route) => left.opened.then(() => route.continue()), { times: 1 })
      await open('background')
      await see('#status', 'in the background')
      await open('dependent')
      await see('#status', 'The most starred on the first page')
      await see('#timeline .group', 'In the background')
      left.open()
      await see('#notice', 'Background work is done: 326 watchers in all')
      expect(await page.locator('.name').allTextContents()).toEqual(['paper-lantern'])
    })
  })

  test('markup in a description stays text', async () => {
    const json = [{ name: 'a', full_name: `${ORG}/a`, description: '<img src=x onerror=alert(1)> \u001b[31m' }]
    const headers = { 'access-control-allow-origin': '*' }
    await page.route(`**/orgs/${ORG}/repos*`, (route) => route.fulfill({ json, headers }), { times: 1 })
    await page.goto(`${site.origin}/?case=single`)
    await see('.description', String.raw`<img src=x onerror=alert(1)> \u001b[31m`)
    expect(await page.locator('img').count()).toBe(0)
  })

  test('the address keeps the choices through a reload, Back and Forward, and an unknown one is ignored', async () => {
    const shows = async (name: CaseName, mode: string, interpreter: string, status: string) => {
      await see('#title', menu[name].title)
      await see(`[data-interpreter$=${interpreter.replace(/K$/, '')}] #status`, status)
      expect(await page.inputValue('#mode')).toBe(mode)
      expect(await page.getByRole('radio', { name: interpreter, exact: true }).isChecked()).toBe(true)
    }
    await page.goto(`${site.origin}/?case=constructor&server=nope&interpreter=`)
    await shows('parallel', 'healthy', 'IO', '12 repositories')
    await page.getByRole('radio', { name: 'PromiseK' }).check()
    // The second click runs the case again, and adds nothing to the history.
    await open('single').then(() => open('single'))
    await page.selectOption('#mode', 'exhausted')
    expect(new URL(page.url()).search).toBe('?case=single&server=exhausted&interpreter=promise')
    await page.reload()
    await shows('single', 'exhausted', 'PromiseK', 'Try again in 30 minutes')
    await page.goBack()
    await shows('single', 'healthy', 'PromiseK', '8 repositories')
    await page.evaluate(() => history.go(-2))
    await shows('parallel', 'healthy', 'IO', '12 repositories')
    await page.goForward()
    await shows('parallel', 'healthy', 'PromiseK', '12 repositories')
  })

  test('on a phone, the longest timeline and the line that differs are on the first screen', async () => {
    await page.setViewportSize({ width: 390, height: 664 })
    await page.goto(site.origin)
    await see('#status', '12 repositories')
    await see('#summary', /^14 started/)
    for (const id of ['#chart', '#choice']) {
      const { y, height } = (await page.locator(id).boundingBox())!
      expect([y > 0, y + height < 664]).toEqual([true, true])
    }
  })

  test('on a phone, a row with retries takes one line, beside its bars', async () => {
    await page.setViewportSize({ width: 390, height: 664 })
    await page.goto(`${site.origin}/?case=retry`)
    await see('.verdict', 'done, try 3')
    const row = await page.evaluate(() => {
      const [label, track, verdict] = document.querySelectorAll<HTMLElement>('#timeline li > span')
      return {
        lines: verdict!.offsetHeight / label!.offsetHeight,
        overflow: verdict!.scrollWidth - verdict!.clientWidth,
        roomForBars: track!.offsetWidth > 150,
      }
    })
    expect(row).toEqual({ lines: 1, overflow: 0, roomForBars: true })
  })

  test('with --base-url it calls that API, on the interpreter given, and fits the narrowest phone', async () => {
    const other = await servePage(files, {
      baseUrl: api.url('healthy'),
      embedded: false,
      interpreter: 'promise',
      settings,
    })
    try {
      await page.setViewportSize({ width: 320, height: 640 })
      await page.goto(other.origin)
      await see('#status', '8 repositories')
      await see('[data-interpreter$=Promise] #status', '8 repositories')
      expect(await page.locator('#mode').count()).toBe(0)
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320)
    } finally {
      await other.close()
    }
  })
}

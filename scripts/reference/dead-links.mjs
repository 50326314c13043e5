// Checks that every link between the rendered pages leads to a page, and to a place on it.
import { posix } from 'node:path'
import { PageEvent, RendererEvent } from 'typedoc'

const found = (html, pattern) => new Set([...html.matchAll(pattern)].map(([, value]) => value))

export function checkLinks(renderer, warn) {
  const pages = new Map()
  renderer.on(PageEvent.END, ({ url, contents }) => {
    pages.set(url, { ids: found(contents, / id="([^"]*)"/g), links: found(contents, /<a [^>]*?href="([^"]*)"/g) })
  })
  renderer.on(RendererEvent.END, () => {
    for (const [url, { links }] of pages) {
      for (const link of links) {
        if (/^[a-z]+:/.test(link)) continue
        const [path, id] = link.split('#')
        const target = pages.get(path ? posix.join(posix.dirname(url), path) : url)
        if (!target || (id && !target.ids.has(id))) warn(`${url} has a link to ${link}, which leads nowhere.`)
      }
    }
  })
}

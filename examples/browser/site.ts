import { basename, extname, join } from 'node:path'
import { build } from 'esbuild'
import { listen, type Listening } from '../github/server/listen'
import type { Config } from './page/config'
import { readSources } from './sources'

const types: Record<string, string> = {
  '.html': 'text/html',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.json': 'application/json',
}

/** Bundles the page in memory, and gives its files by name. `tsconfig` can map `polyfx` to its sources. */
export async function bundlePage(tsconfig?: string): Promise<Map<string, string>> {
  const { outputFiles } = await build({
    entryPoints: ['index.html', 'style.css', 'main.ts', 'worker.ts'].map((file) => join(__dirname, 'page', file)),
    loader: { '.html': 'copy' },
    bundle: true,
    format: 'esm',
    outdir: 'page',
    write: false,
    tsconfig,
  })
  const sources = JSON.stringify(readSources())
  return new Map(outputFiles.map(({ path, text }) => [basename(path), text])).set('sources.json', sources)
}

/** Serves the bundled files and the configuration on loopback, and nothing else. */
export function servePage(files: Map<string, string>, config: Config, port = 0): Promise<Listening> {
  const policy = `default-src 'self'; img-src data:; connect-src 'self' ${new URL(config.baseUrl).origin}`
  return listen((request, response) => {
    const name = request.url?.split('?')[0]?.slice(1) || 'index.html'
    const body = name === 'config.json' ? JSON.stringify(config) : files.get(name)
    if (body === undefined) return void response.writeHead(404, { 'content-type': 'text/plain' }).end('Not found')
    response.writeHead(200, {
      'content-type': `${types[extname(name)]}; charset=utf-8`,
      'content-security-policy': policy,
      'cache-control': 'no-store',
    })
    response.end(body)
  }, port)
}

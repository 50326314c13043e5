import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import MarkdownIt from 'markdown-it'

/** A piece of a page, with the line on which it starts. */
export interface Located {
  readonly file: string
  readonly line: number
}
export interface Block extends Located {
  readonly language: string
  readonly code: string
}
export interface Link extends Located {
  readonly target: string
}
export interface Page {
  readonly blocks: Block[]
  readonly links: Link[]
  readonly anchors: Set<string>
}

const markdown = new MarkdownIt({ html: true })
const languages = ['ts', 'sh', 'text', 'mermaid']
const generated = /(^|\/)(node_modules|dist|\.[^/]+)$|^docs\/api$/

export const at = ({ file, line }: Located) => `${file}:${line}`

/** Every Markdown file that is written by a contributor, relative to `root`. */
export function findPages(root: string, folder = ''): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = folder ? `${folder}/${entry.name}` : entry.name
    if (generated.test(path)) return []
    return entry.isDirectory() ? findPages(root, path) : path.endsWith('.md') ? [path] : []
  })
}

/** The anchor that GitHub gives a heading. */
function anchorOf(heading: string, taken: Set<string>): string {
  const base = heading
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}_ -]/gu, '')
    .replaceAll(' ', '-')
  let anchor = base
  for (let n = 1; taken.has(anchor); n++) anchor = `${base}-${n}`
  return anchor
}

export function readPage(root: string, file: string): Page {
  const page: Page = { blocks: [], links: [], anchors: new Set() }
  const tokens = markdown.parse(readFileSync(join(root, file), 'utf8'), {})
  let line = 1
  for (const [index, token] of tokens.entries()) {
    if (token.map) line = token.map[0] + 1
    if (token.type === 'fence' || token.type === 'code_block') {
      page.blocks.push({ file, line, language: token.info.trim(), code: token.content })
    }
    const parts = token.children ?? [token]
    if (tokens[index - 1]?.type === 'heading_open') {
      const words = parts.filter(({ type }) => type === 'text' || type === 'code_inline')
      page.anchors.add(anchorOf(words.map(({ content }) => content).join(''), page.anchors))
    }
    for (const part of parts) {
      if (part.type.endsWith('break')) line++
      const inHtml = part.type.startsWith('html') ? [...part.content.matchAll(/(?:href|src)="([^"]*)"/g)] : []
      for (const target of [part.attrGet('href'), part.attrGet('src'), ...inHtml.map((match) => match[1])]) {
        if (typeof target === 'string') page.links.push({ file, line, target })
      }
    }
  }
  return page
}

/** Code in any other language would be checked by nothing. */
export const unknownLanguages = ({ blocks }: Pick<Page, 'blocks'>): string[] =>
  blocks
    .filter(({ language }) => !languages.includes(language))
    .map((block) => `${at(block)}: code marked "${block.language}". Fence it as one of: ${languages.join(', ')}`)

export function brokenLinks(root: string, { links }: Page): string[] {
  return links.flatMap((link) => {
    if (/^[a-z]+:/.test(link.target)) return []
    const [path, anchor] = link.target.split('#').map(decodeURIComponent)
    let file = path ? join(root, path.startsWith('/') ? '' : dirname(link.file), path) : join(root, link.file)
    if (!existsSync(file)) return [`${at(link)}: ${link.target} leads to no file`]
    if (statSync(file).isDirectory()) file = join(file, 'README.md')
    if (!anchor || !file.endsWith('.md')) return []
    const found = existsSync(file) && readPage(root, relative(root, file)).anchors.has(anchor)
    return found ? [] : [`${at(link)}: ${link.target} leads to no heading`]
  })
}

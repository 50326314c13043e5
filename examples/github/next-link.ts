/** The `rel="next"` address in a `link` header. GitHub leaves it out on the last page. */
export function nextLink(header: string | null): string | undefined {
  for (const [, address, parameters = ''] of (header ?? '').matchAll(/<([^<>]*)>([^<]*)/g)) {
    const relations = /;\s*rel="?([^";,]*)/i.exec(parameters)?.[1] ?? ''
    if (relations.split(' ').includes('next')) return address
  }
  return undefined
}

/** Makes an element. Strings go in as text nodes, so nothing from the API is ever parsed as HTML. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Record<string, string>,
  ...children: Array<Node | string>
): HTMLElementTagNameMap[K] {
  const node = document.createElement(tag)
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value)
  node.append(...children)
  return node
}

function find<E extends HTMLElement>(id: string, type: new () => E): E {
  const node = document.getElementById(id)
  if (node instanceof type) return node
  throw new Error(`The page has no ${type.name} with the id "${id}"`)
}

/** The parts of index.html that change. */
export const ui = {
  interpreters: find('interpreters', HTMLElement),
  cases: find('cases', HTMLElement),
  screen: find('screen', HTMLElement),
  title: find('title', HTMLElement),
  about: find('about', HTMLElement),
  server: find('server', HTMLElement),
  mode: find('mode', HTMLSelectElement),
  cancel: find('cancel', HTMLButtonElement),
  retry: find('retry', HTMLButtonElement),
  progress: find('progress', HTMLProgressElement),
  status: find('status', HTMLElement),
  notice: find('notice', HTMLElement),
  chart: find('chart', HTMLElement),
  timeline: find('timeline', HTMLElement),
  axis: find('axis', HTMLElement),
  choice: find('choice', HTMLElement),
  code: find('code', HTMLElement),
  uses: find('uses', HTMLElement),
  summary: find('summary', HTMLElement),
  repos: find('repos', HTMLElement),
}

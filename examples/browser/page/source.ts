import { element, ui } from './dom'
import type { Sources } from './config'

const tokens =
  /(?<comment>\/\/.*|\/\*[^]*?\*\/)|(?<string>'.*?'|`.*?`)|(?<keyword>\b(?:const|let|export|function|return|yield|if|for|of|while)\b\*?)|(?<operation>(?<=\bF\.)\w+)|\w+|[^]/g

function coloured(code: string): Array<Node | string> {
  return Array.from(code.matchAll(tokens), ({ 0: text, groups = {} }) => {
    const kind = Object.keys(groups).find((name) => groups[name] !== undefined)
    return kind ? element('span', { class: kind }, text) : text
  })
}

export function drawSource({ code, uses }: Sources[string]): void {
  ui.code.replaceChildren(...coloured(code))
  ui.uses.replaceChildren(...coloured(uses))
}

/** A new element each time, so that it flashes. */
export function drawChoice(interpreter: string): void {
  const line = element('mark', {}, ...coloured(`const F = ${interpreter} // only this line differs`))
  ui.choice.replaceChildren(line)
}

import type { Row } from './report'

const LABEL_WIDTH = 270
const PEER_WIDTH = 380
const ROW_HEIGHT = 26
const TOP = 62

/** An SVG bar chart of IO's time over Effect's, by workload. */
export function chart(rows: ReadonlyArray<Row>): string {
  const ratios = rows.map(({ title, times }) => ({ title, value: (times.IO ?? NaN) / (times.Effect ?? NaN) }))
  const width = Math.ceil(LABEL_WIDTH + PEER_WIDTH * Math.max(1, ...ratios.map(({ value }) => value)) + 70)
  const bottom = TOP + rows.length * ROW_HEIGHT
  const peer = LABEL_WIDTH + PEER_WIDTH
  const bars = ratios.map(({ title, value }, i) => {
    const y = TOP + i * ROW_HEIGHT
    const length = Math.round(value * PEER_WIDTH)
    return `<text x="${LABEL_WIDTH - 10}" y="${y + 14}" text-anchor="end">${title.replaceAll('`', '')}</text>
<rect x="${LABEL_WIDTH}" y="${y}" width="${length}" height="18" rx="2" fill="#2f6fde"/>
<text x="${LABEL_WIDTH + length + 6}" y="${y + 14}">${value.toFixed(2)}</text>`
  })
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${bottom + 12}" font-family="sans-serif" font-size="13" fill="#1f2328">
<rect width="100%" height="100%" fill="#fff"/>
<text x="16" y="26" font-size="16" font-weight="bold">IO's time over Effect's (shorter is faster)</text>
<text x="${peer}" y="${TOP - 14}" text-anchor="middle" fill="#59636e">Effect = 1</text>
<path d="M${peer} ${TOP - 8}V${bottom}" stroke="#8c959f" stroke-dasharray="4 3"/>
${bars.join('\n')}
</svg>
`
}

// Writes docs/laws.md from the law kit. Run it with `npm run docs:laws`.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { makeIO } from 'polyfx/io'
import { concurrentEffectLaws, type Law, type LawSort, stdLaws } from 'polyfx/laws'

export const lawListPath = join(__dirname, '../docs/laws.md')

const WIDTH = 120
const DERIVATION = ' matches its derivation'
const titles: Record<LawSort, string> = {
  safety: 'Safety',
  'cancel-points': 'Cancel points',
  conventions: 'Conventions',
}

/** One item of a list, broken between its parts. */
function item(title: string, parts: string[], separator: string): string[] {
  const lines = [`- **${title}:**`]
  for (const [index, part] of parts.entries()) {
    const text = index < parts.length - 1 ? part + separator : `${part}.`
    if (`${lines.at(-1)} ${text}`.length > WIDTH) lines.push(`  ${text}`)
    else lines[lines.length - 1] += ` ${text}`
  }
  return parts.length > 0 ? lines : []
}

function section(className: string, laws: Law[]): string[] {
  const claimOf = ({ name }: Law): string => name.slice(className.length + 2).replace(/\$\.\w+/g, '`$&`')
  const derivations = laws.filter(({ name, sort }) => sort === 'safety' && name.endsWith(DERIVATION))
  const ofSort = (sort: string): Law[] => laws.filter((law) => law.sort === sort && !derivations.includes(law))
  const members = derivations.map((law) => `\`${claimOf(law).replace(DERIVATION, '')}\``)
  return [
    `## ${className}`,
    '',
    ...Object.entries(titles).flatMap(([sort, title]) => item(title, ofSort(sort).map(claimOf), ';')),
    ...item('Matches its derivation', members, ','),
    '',
  ]
}

/** The text of docs/laws.md. */
export function lawList(): string {
  const [ofClasses, ofStd] = [concurrentEffectLaws({ make: makeIO }), stdLaws({ make: makeIO })]
  const laws = [...ofClasses, ...ofStd]
  const classOf = ({ name }: Law): string => name.split(':')[0] as string
  return [
    '# The laws',
    '',
    `The [law kit](writing-an-interpreter.md#checking-the-laws) has ${ofClasses.length} laws of the typeclasses, and ${ofStd.length} of \`Resource\`,`,
    '`Semaphore` and `Queue`. They are listed by class and [sort](writing-an-interpreter.md#three-sorts-of-law). A full name',
    'reads `Monad: associativity` or `Monad: tap matches its derivation`; the latter kind are laws of safety. Their code is',
    'in [packages/laws](../packages/laws/src/equations), and `npm run docs:laws` writes this page from it.',
    '',
    ...[...new Set(laws.map(classOf))].flatMap((className) =>
      section(
        className,
        laws.filter((law) => classOf(law) === className),
      ),
    ),
  ].join('\n')
}

if (require.main === module) writeFileSync(lawListPath, lawList())

// Writes packages/laws/LAWS.md from the law kit. Run it with `npm run docs:laws`.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { makeIO } from 'polyfx/io'
import { concurrentEffectLaws, type Law, type LawSort, stdLaws } from 'polyfx/laws'

export const lawListPath = join(__dirname, '../packages/laws/LAWS.md')

const titles: Record<LawSort, string> = {
  safety: 'Safety',
  'cancel-points': 'Cancel points',
  conventions: 'Conventions',
}

const introduction = (ofClasses: number, ofStd: number): string => `# The laws

What every interpreter must do, as the claims that \`polyfx/laws\` tests.

There are ${ofClasses} laws of the typeclasses, and ${ofStd} of \`Resource\`, \`Semaphore\` and \`Queue\`.
Each has one of three sorts:

- **Safety:** what any safe effect must keep, such as order, errors, stack safety and clean-up, so an instance that
  breaks one needs mending.
- **Cancel points:** that a cancel takes effect exactly where it does in polyfx's interpreters, without which it can
  drop a result, such as an item from a \`Queue\`.
- **Conventions:** polyfx's names for errors, its answers to odd arguments such as \`NaN\`, and what it reports, which
  matter only to code that counts on them.

A test's name has its class in front, as in \`Monad: associativity\`. "A is B" says that the two behave alike. A
member "matches its derivation" if it behaves like the version that polyfx builds from the instance's other members.

The laws' code is in \`packages/laws/src/equations\`, and \`npm run docs:laws\` writes this page from it.
`

const classOf = ({ name }: Law): string => name.slice(0, name.indexOf(':'))

const claimOf = ({ name }: Law): string =>
  name.slice(name.indexOf(':') + 2).replace(/\$\.\w+|^\w+(?= matches its derivation$)/g, '`$&`')

function section(className: string, laws: Law[]): string[] {
  const lists = Object.entries(titles).flatMap(([sort, title]) => {
    const items = laws.filter((law) => law.sort === sort).map((law) => `- ${claimOf(law)}`)
    return items.length > 0 ? [`### ${title}`, '', ...items, ''] : []
  })
  return [`## ${className}`, '', ...lists]
}

/** The text of LAWS.md. */
export function lawList(): string {
  const [ofClasses, ofStd] = [concurrentEffectLaws({ make: makeIO }), stdLaws({ make: makeIO })]
  const laws = [...ofClasses, ...ofStd]
  const ofClass = (className: string): Law[] => laws.filter((law) => classOf(law) === className)
  return [
    introduction(ofClasses.length, ofStd.length),
    ...[...new Set(laws.map(classOf))].flatMap((className) => section(className, ofClass(className))),
  ].join('\n')
}

if (require.main === module) writeFileSync(lawListPath, lawList())

// The page keeps its choices in its address, so that a reload, a link and the Back button all bring them back.
import { type InterpreterName, interpreters } from '../../command/interpreters'
import { namesIn } from '../../command/values'
import { modes } from '../../github/server/modes'
import type { Screen } from '../app'
import { menu } from '../menu'
import type { Config } from './config'

export interface Choices extends Screen {
  readonly interpreter: InterpreterName
}

/** Reads `?case=retry&server=down&interpreter=promise`. A value that is missing or unknown gives the default. */
export function choicesIn(query: string, config: Config): Choices {
  const given = new URLSearchParams(query)
  const read = <K extends string>(key: string, table: Record<K, unknown>) =>
    namesIn(table).find((name) => name === given.get(key))
  // Real GitHub allows an anonymous visitor 60 requests an hour, so by default a page load spends only one.
  const name = read('case', menu) ?? (config.embedded ? 'parallel' : 'single')
  return {
    name,
    mode: read('server', modes) ?? menu[name].mode,
    interpreter: read('interpreter', interpreters) ?? config.interpreter,
  }
}

/** The query that `choicesIn` reads. It leaves out a server or an interpreter that is the default. */
export function queryOf({ name, mode, interpreter }: Choices, config: Config): string {
  const query = new URLSearchParams({ case: name })
  if (mode !== menu[name].mode) query.set('server', mode)
  if (interpreter !== config.interpreter) query.set('interpreter', interpreter)
  return `?${query}`
}

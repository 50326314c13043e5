// The TypeDoc plugin behind `npm run docs:api`. Every problem that it finds is a warning, which fails the build.
import { Converter, IndexEvent } from 'typedoc'
import { checkComments } from './comments.mjs'
import { contents } from './contents.mjs'
import { checkLinks } from './dead-links.mjs'
import { arrangeFrontPage } from './front-page.mjs'
import { groupNames } from './groups.mjs'
import { foldInherited } from './inherited.mjs'
import { ReferenceRouter } from './router.mjs'
import { tuneSearch } from './search.mjs'
import { ReferenceTheme } from './theme.mjs'
import { mergeValuesIntoTypes } from './values.mjs'

/** A priority below those of TypeDoc's own listeners, which read the readme and resolve links and inheritance. */
const LAST = -1000

/** TypeDoc calls this with the application alone. A test gives a table of contents of its own. */
export function load(app, table = contents) {
  const warn = (message) => app.logger.warn(message)

  // Shows a property's type as it is written. Otherwise `keyof T` would read `string | number | symbol`.
  app.converter.on(Converter.EVENT_BEGIN, (context) => (context.convertingTypeNode = true))
  // Where TypeDoc cannot print an initializer it writes `= ...`, which says nothing.
  app.converter.on(Converter.EVENT_CREATE_DECLARATION, (_, declaration) => delete declaration.defaultValue)
  app.converter.on(
    Converter.EVENT_RESOLVE_BEGIN,
    ({ project }) => {
      arrangeFrontPage(project)
      mergeValuesIntoTypes(project, warn)
    },
    LAST,
  )
  app.converter.on(
    Converter.EVENT_RESOLVE_END,
    ({ project }) => {
      foldInherited(project)
      groupNames(project, table, warn)
      checkComments(project, warn)
    },
    LAST,
  )

  app.renderer.defineRouter('polyfx', ReferenceRouter)
  app.renderer.defineTheme('polyfx', ReferenceTheme)
  app.renderer.on(IndexEvent.PREPARE_INDEX, tuneSearch)
  checkLinks(app.renderer, warn)
}

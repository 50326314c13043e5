// Puts each page at its import path, such as `polyfx/std/Queue.html`.
import { ReflectionKind, StructureRouter } from 'typedoc'

export class ReferenceRouter extends StructureRouter {
  /** A type parameter is no place to link to: it is declared on the line that uses it, or at the top of the page. */
  buildAnchors(target, page) {
    if (!target.kindOf(ReflectionKind.TypeParameter)) super.buildAnchors(target, page)
  }
}

// TypeDoc's default theme, with a page that leads with its comment and example, and repeats no signature.
import { Comment, DefaultTheme, DefaultThemeRenderContext, JSX, ReflectionKind } from 'typedoc'
import { inheritedBy } from './inherited.mjs'
import { isValue, valueOf } from './values.mjs'

const h = JSX.createElement
const keyword = (text) => h('span', { class: 'tsd-signature-keyword' }, text)
const joined = (items, separator) => items.flatMap((item, index) => (index > 0 ? [separator, item] : [item]))
const nameOf = (member) => (member.flags.isStatic ? `${member.parent.name}.${member.name}` : member.name)

/** A page with fewer members is short enough to need no index. */
const INDEX_FROM = 7

/** The groups of `type`'s own members, and then one for each interface that it inherits from, nearest first. */
function indexRows(type) {
  const own = (type.groups ?? []).map(({ title, children }) => [title, children])
  const inherited = inheritedBy(type)
  const parents = [...new Set(inherited.map(({ parent }) => parent))]
  parents.sort((a, b) => inheritedBy(b).length - inheritedBy(a).length)
  return [...own, ...parents.map((parent) => [`From ${parent.name}`, inherited.filter((m) => m.parent === parent)])]
}

function memberIndex(context, type) {
  const link = (member) => h('a', { href: context.urlTo(member) }, nameOf(member))
  const rows = indexRows(type).map(([title, members]) => [
    h('dt', null, title),
    h('dd', null, joined(members.map(link), ' ')),
  ])
  return h('dl', { class: 'member-index' }, rows)
}

/** The first line of a declaration, such as `interface Async<F> extends MonadDefer<F>`. */
function declarationLine(context, type) {
  const parameters = (type.typeParameters ?? []).map((parameter) => [
    h('span', { class: 'tsd-kind-type-parameter' }, parameter.name),
    parameter.type && [' ', keyword('extends'), ' ', context.type(parameter.type)],
    parameter.default && [' = ', context.type(parameter.default)],
  ])
  const parents = (type.extendedTypes ?? []).map((parent) => [
    parent.package === 'fp-ts' && "fp-ts's ",
    context.type(parent),
  ])
  const kind = type.kindOf(ReflectionKind.Class)
    ? 'class'
    : type.kindOf(ReflectionKind.Interface)
      ? 'interface'
      : 'type'
  return h(
    'div',
    { class: 'tsd-signature' },
    [keyword(kind), ' ', type.name],
    parameters.length > 0 && ['<', joined(parameters, ', '), '>'],
    parents.length > 0 && [' ', keyword('extends'), ' ', joined(parents, ', ')],
    type.type && [' = ', context.type(type.type)],
  )
}

function valueSection(context, type, value) {
  const text = Comment.combineDisplayParts
  const instance = value.type?.reflection
  return [
    h(
      'div',
      { class: 'tsd-signature' },
      keyword('const'),
      ` ${type.name}: `,
      value.type ? context.type(value.type) : '{ … }',
    ),
    text(value.summary) !== text(type.comment.summary) && context.displayParts(value.summary),
    instance?.kindOf(ReflectionKind.Interface) && memberIndex(context, instance),
  ]
}

function typePage(context, type) {
  const value = valueOf(type)
  const indexed = inheritedBy(type).length > 0 || type.children?.length >= INDEX_FROM
  return [
    h('section', { class: 'tsd-panel tsd-comment' }, context.commentSummary(type), context.commentTags(type)),
    declarationLine(context, type),
    context.typeParameters(type.typeParameters ?? []),
    type.type && context.typeDetailsIfUseful(type, type.type),
    type.signatures && context.memberSignatures(type),
    value && valueSection(context, type, value),
    indexed && memberIndex(context, type),
    context.members(type),
  ]
}

function header(context, model) {
  const imported = `import ${isValue(model) ? '' : 'type '}{ ${model.name} } from '${model.parent.name}'`
  return h(
    'div',
    { class: 'tsd-page-title' },
    context.breadcrumbs(model),
    h('h1', null, model.name),
    !model.kindOf(ReflectionKind.Module) && h('p', null, h('code', null, imported)),
  )
}

function member(context, model) {
  const anchor = context.getAnchor(model)
  context.page.pageHeadings.push({ link: `#${anchor}`, text: nameOf(model), kind: model.kind })
  const permalink = { href: `#${anchor}`, class: 'tsd-anchor-icon', 'aria-label': 'Permalink' }
  return h(
    'section',
    { class: 'tsd-panel tsd-member' },
    h('h3', { class: 'tsd-anchor-link', id: anchor }, nameOf(model), h('a', permalink, context.icons.anchor())),
    model.signatures
      ? context.memberSignatures(model)
      : model.hasGetterOrSetter()
        ? context.memberGetterSetter(model)
        : context.memberDeclaration(model),
  )
}

/** A signature's comment, and those of its parameters. The default lists every parameter again, commented or not. */
function signatureBody(context, signature) {
  const parameters = (signature.parameters ?? []).flatMap((parameter) => {
    const details = context.typeDetailsIfUseful(parameter, parameter.type)
    if (!details && !parameter.hasComment()) return []
    return h('li', null, h('code', null, parameter.name), context.commentSummary(parameter), details)
  })
  return [
    context.commentSummary(signature),
    context.typeParameters(signature.typeParameters ?? []),
    parameters.length > 0 && h('ul', { class: 'tsd-parameter-list' }, parameters),
    context.displayParts(signature.comment?.getTag('@returns')?.content),
    context.typeDetailsIfUseful(signature, signature.type),
    context.commentTags(signature),
  ]
}

class ReferenceContext extends DefaultThemeRenderContext {
  constructor(...args) {
    super(...args)
    const usual = { ...this }
    const fragment = (children) => h(JSX.Fragment, null, children)
    const isType = (model) => model.kindOf(ReflectionKind.ClassOrInterface | ReflectionKind.TypeAlias)

    this.header = (page) => (page.model.isDeclaration() ? header(this, page.model) : usual.header(page))
    this.reflectionTemplate = (page) =>
      isType(page.model) ? fragment(typePage(this, page.model)) : usual.reflectionTemplate(page)
    this.member = (model) => member(this, model)
    this.memberSignatureBody = (signature) => fragment(signatureBody(this, signature))
    this.typeParameters = (all) => fragment(all.some((one) => one.hasComment()) && usual.typeParameters(all))
    this.typeDeclaration = (owner, type) => {
      // The default misses a comment inside a parameter of a function, such as that of one option.
      const { signatures = [], children } = type.declaration ?? {}
      return signatures.length === 1 && !children
        ? signatureBody(this, signatures[0])
        : usual.typeDeclaration(owner, type)
    }
    this.commentShortSummary = (model) =>
      usual.commentShortSummary(model.isReference() ? model.getTargetReflectionDeep() : model)
    // Nearly every member would be marked "Readonly", and many "Overrides Error.name" or the like.
    this.reflectionFlags = this.memberSources = () => fragment([])
  }
}

export class ReferenceTheme extends DefaultTheme {
  getRenderContext(page) {
    return new ReferenceContext(this.router, this, page, this.application.options)
  }
}

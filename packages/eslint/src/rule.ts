// The rules read TypeScript's tree. This file alone knows ESLint, and only as much of it as is declared here.
import type * as ts from 'typescript'

/** A mistake, at `node`. An editor offers `edit`, but `--fix` does not apply it, as it changes what the code does. */
export interface Problem<Id extends string> {
  readonly node: ts.Node
  readonly messageId: Id
  readonly data?: Record<string, string>
  readonly edit?: { readonly node: ts.Node; readonly text: string; readonly label: string } | undefined
}

interface Definition<Id extends string> {
  readonly description: string
  readonly messages: Record<Id, string>
  /** The ESLint selector of the nodes to check. */
  readonly selector: string
  readonly check: (node: ts.Node, program: ts.Program) => Problem<Id> | Problem<Id>[] | undefined
}

interface Fixer {
  replaceTextRange(range: [number, number], text: string): unknown
}

interface Context {
  readonly id: string
  readonly filename: string
  readonly sourceCode: {
    readonly parserServices?: {
      readonly program?: ts.Program | null
      readonly esTreeNodeToTSNodeMap: { get(node: unknown): ts.Node }
    }
    getLocFromIndex(index: number): unknown
  }
  report(problem: object): void
}

export interface Rule {
  readonly meta: object
  create(context: Context): Record<string, (node: unknown) => void>
}

/** Makes an ESLint rule of a check on TypeScript's nodes. Without type information it throws, and says what to set. */
export const rule = <Id extends string>({ description, messages, selector, check }: Definition<Id>): Rule => ({
  meta: {
    type: 'problem',
    docs: { description, recommended: true, requiresTypeChecking: true },
    hasSuggestions: true,
    schema: [],
    messages,
  },
  create(context) {
    const { sourceCode } = context
    const services = sourceCode.parserServices
    const program = services?.program
    if (!program) {
      throw new Error(
        `${context.id} needs type information, and has none for ${context.filename}. ` +
          "Use typescript-eslint's parser, with languageOptions: { parserOptions: { projectService: true } }.",
      )
    }
    const report = ({ node, edit, ...message }: Problem<Id>): void => {
      const [start, end] = rangeOf(node).map((index) => sourceCode.getLocFromIndex(index))
      const suggest = edit && [
        { desc: edit.label, fix: (fixer: Fixer) => fixer.replaceTextRange(rangeOf(edit.node), edit.text) },
      ]
      context.report({ ...message, loc: { start, end }, suggest })
    }
    const visit = (visited: unknown): void =>
      [check(services.esTreeNodeToTSNodeMap.get(visited), program) ?? []].flat().forEach(report)
    return { [selector]: visit }
  },
})

const rangeOf = (node: ts.Node): [number, number] => [node.getStart(), node.getEnd()]

import type { Block, OpenBlock } from '@polyfx/monad'
import { type Node, Op } from './node'

/**
 * The blocks of a fiber, innermost first. IO's own are on its stack, so that a bind pays nothing to keep a list. Each
 * goes in among any `others`, such as those of `readerT`, at the place where it began.
 */
export function openBlocks(stack: Array<Node | undefined>, others: OpenBlock[]): OpenBlock[] {
  const frames = stack.filter((node) => node?.op === Op.Frame).reverse()
  const own = [...new Set(frames.map((frame) => frame?.a as Block))].filter((block) => block.open)
  const inside = ({ outer }: Block): OpenBlock[] => others.splice(0, outer ? others.indexOf(outer) : others.length)
  return [...own.flatMap((block) => [...inside(block), block]), ...others]
}

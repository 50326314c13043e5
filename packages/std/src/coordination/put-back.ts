import { channels } from './hidden-state'

/**
 * The way to undo a `take`, if that is a queue's own. The item becomes the oldest again, also in a queue that is full or
 * shut down, as that of a taker who is cancelled does.
 */
export function putBackOf(take: object): ((item: unknown) => void) | undefined {
  const channel = channels.get(take)
  return (
    channel &&
    ((item) => {
      const { promised, stock } = channel
      promised.unshift(channel.show(item))
      if (promised.size > channel.takerCount) stock.unshift(promised.pop())
      channel.wakeFirstTaker()
    })
  )
}

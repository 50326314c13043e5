import { Topic, type TopicOptions } from 'polyfx/std'
import type { AnyF } from '../../../../../test/support/interpreters'
import { type Fx, type Play, stage, type Timing } from './stage'

type Part = Timing &
  (
    | { readonly publishes: number[] }
    | { readonly takes: number; readonly patience?: number }
    | { readonly shutsDown: true }
  )

/** Besides the parts there is a witness, who takes whatever comes. */
export const topic =
  (options: TopicOptions, parts: Part[]): Play =>
  (F, context) => {
    const { must, faulty, caller, together, noTimerLeft } = stage(F, context)
    const handle = faulty('handle', F.sleep(1), ['fail', 'lateReply'])
    const published: number[] = []
    const heard: number[][] = []

    return F.fx(function* ($) {
      const { publish, subscribe, subscribers, shutdown } = yield* $(Topic.make<AnyF, number>(F, options))
      const listen = (takes: number, each: Fx, items: number[], patience = Infinity): Fx =>
        subscribe.use(({ take }) => {
          heard.push(items)
          const taking = F.map(take, (item) => items.push(item))
          const next = F.followedBy(patience < Infinity ? F.timeoutTo(taking, patience, F.unit) : taking, each)
          return takes === Infinity ? F.forever(next) : F.traverse(Array.from({ length: takes }), () => next)
        })
      const play = (part: Part): Fx => {
        if ('takes' in part) return listen(part.takes, handle, [], part.patience)
        if ('shutsDown' in part) return shutdown
        return F.traverse(part.publishes, (item) => F.map(publish(item), () => published.push(item)))
      }
      const order: number[] = []
      const witness = yield* $(F.fork(caller({}, listen(Infinity, F.unit, order))))
      yield* $(F.sleep(1))

      const afterwards = F.fx(function* ($) {
        must((yield* $(subscribers)) <= 1, 'those who have left are not counted')
        yield* $(F.followedBy(shutdown, witness.join))
        const waits = options.whenFull === 'wait'
        must(
          order.every((item) => published.includes(item)),
          'a publish that did not succeed has reached nobody',
        )
        must(!waits || order.length === published.length, 'nothing is lost')
        for (const items of heard) {
          must(new Set(items).size === items.length, 'nothing comes twice')
          const common = items.filter((item) => order.includes(item))
          must(`${common}` === `${order.filter((item) => items.includes(item))}`, 'all see one order')
          must(!waits || order.join('').includes(items.join('')), 'a subscriber has no gap')
        }
        noTimerLeft()
      })
      return { program: together(parts.map((part) => caller(part, play(part)))), invariant: () => afterwards }
    })
  }

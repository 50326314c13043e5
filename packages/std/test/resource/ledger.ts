import type { Concurrent, Outcome } from 'polyfx'
import { Resource } from 'polyfx/std'

interface Behaviour {
  readonly acquireMs?: number
  readonly releaseMs?: number
  readonly acquireFails?: boolean
  readonly releaseFails?: boolean
}

/** Makes named Resources that write down when they are acquired (`+a`) and released (`-a Completed`). */
export function ledger<F>(F: Concurrent<F>) {
  const events: string[] = []
  const held = new Set<string>()
  const note = (event: string) => F.later(() => void events.push(event))
  const pause = (ms: number | undefined) => (ms === undefined ? F.unit : F.sleep(ms))
  const resource = (name: string, behaviour: Behaviour = {}) => {
    const acquire = F.map(pause(behaviour.acquireMs), () => {
      if (behaviour.acquireFails) throw `acquire ${name}`
      held.add(name)
      events.push(`+${name}`)
      return name
    })
    const release = (_: string, outcome: Outcome<unknown>) =>
      F.map(pause(behaviour.releaseMs), () => {
        events.push(`-${name} ${held.delete(name) ? outcome._tag : 'AGAIN'}`)
        if (behaviour.releaseFails) throw `release ${name}`
      })
    return Resource.make(F, acquire, release)
  }
  const balanced = () => held.size === 0 && !events.some((event) => event.endsWith('AGAIN'))
  return { events, note, resource, balanced }
}

export type Ledger<F> = ReturnType<typeof ledger<F>>

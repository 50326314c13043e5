import type { FiberContext } from '@polyfx/runtime'
import { type Place, placeOf } from './place'

type Fiber = FiberContext<unknown>

/** A fiber, as a story has it. */
export interface Actor {
  readonly name: string
  readonly fiber?: Fiber | undefined
}

/** What is known of one fiber. */
class Track implements Actor {
  /** The line of its last event. */
  place: Place | undefined = undefined
  /** How many faulty calls it is in. Their own lines are left out, as the call says more. */
  calls = 0
  /** Whether it has been given a turn, and has had no event in that. */
  isResuming = false
  /** The first callback of the user's that has run since its block came to a new line. */
  firstCallback: { readonly place?: Place | undefined; isHidden?: boolean } | undefined = undefined

  constructor(
    readonly fiber: Fiber | undefined,
    private readonly all: Tracks,
  ) {}

  get name(): string {
    return this.fiber ? `fiber ${this.fiber.id}${this.all.originOf(this.fiber)}` : ''
  }
}

/** The tracks of one run of `verify`. */
export class Tracks {
  /** The run of the program. The set-up has another, and the program may start more. Each numbers its fibers from 1. */
  program: unknown = undefined
  private readonly setup = new Set<unknown>()
  private readonly tracks = new Map<Fiber | undefined, Track>()

  /** Notes a fiber that runs before the program does. */
  inSetup(fiber: Fiber): void {
    this.setup.add(fiber.runState)
  }

  of(fiber: Fiber | undefined): Track {
    if (!this.tracks.has(fiber)) this.tracks.set(fiber, new Track(fiber, this))
    return this.tracks.get(fiber) as Track
  }

  /** What tells `fiber` from the program's own of that number. */
  originOf({ runState }: Fiber): string {
    if (runState === this.program) return ''
    if (this.setup.has(runState)) return ' of the set-up'
    const runs = new Set([...this.tracks.keys()].map((fiber) => fiber?.runState))
    const others = [...runs].filter((run) => run && run !== this.program && !this.setup.has(run))
    return ` of run ${others.indexOf(runState) + 2}`
  }

  /** The line of its last event, or else that of a fiber which waits for it. */
  whereIs(first: Fiber | undefined): Place | undefined {
    for (let fiber = first; fiber; fiber = fiber.awaitedBy) {
      const place = this.tracks.get(fiber)?.place ?? placeOf(fiber.block?.locate()[0])
      if (place) return place
    }
    return undefined
  }
}

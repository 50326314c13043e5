import type { Choice, Deviation, Fault, Plan } from './deviation'

/** A point at which a run could have deviated. */
export interface ChoicePoint extends Required<Omit<Deviation, 'choice'>> {
  readonly choices: ReadonlyArray<Choice>
}

/** One run's way through its choice points. It follows a plan, and counts the ways in which that could be made longer. */
export class Path {
  /** Choices are made only while the program runs: not in the set-up, nor in the invariant. */
  isOpen = false
  steps = 0
  calls = 0
  /** Whether any of those calls could have had a fault. */
  hasMetFaults = false
  /** A hash of every choice point so far. */
  fingerprint = 0
  /** How many choices it has passed since the plan's last deviation. */
  further = 0
  private taken = 0
  private time = 0
  private next: Deviation | undefined

  /** @param points Gets the points of those choices. */
  constructor(
    private readonly plan: Plan,
    readonly points?: ChoicePoint[],
  ) {
    this.next = plan[0]
  }

  /** Whether each deviation of the plan was where it should be. */
  get wasFollowed(): boolean {
    return this.taken === this.plan.length
  }

  /** A step, at which `others` could go first. `fiber` is the id of the one whose turn it is. */
  atStep(fiber: number, time: number, others: number, canCancel: boolean): number | 'cancel' | undefined {
    this.mix((fiber << 16) ^ others)
    // The fraction matters, as it is where a random delay shows.
    if (time !== this.time) this.mix((this.time = time) * 65_536)
    const index = ++this.steps
    if (this.wasFollowed) {
      this.further += others + Number(canCancel)
      if (this.points && (others > 0 || canCancel)) {
        const choices: Choice[] = Array.from({ length: others }, (_, other) => other + 1)
        this.note('step', index, canCancel ? [...choices, 'cancel'] : choices)
      }
      return undefined
    }
    const choice = this.planned('step', index)
    return (typeof choice === 'number' ? choice <= others : choice === 'cancel' && canCancel)
      ? (this.take() as number | 'cancel')
      : undefined
  }

  /** A call, which could have one of `faults`. */
  atCall(name: string, faults: ReadonlyArray<Fault>): Fault | undefined {
    for (let i = 0; i < name.length; i++) this.mix(name.charCodeAt(i))
    const index = ++this.calls
    this.hasMetFaults ||= faults.length > 0
    if (!this.wasFollowed)
      return faults.includes(this.planned('call', index) as Fault) ? (this.take() as Fault) : undefined
    this.further += faults.length
    this.note('call', index, faults)
    return undefined
  }

  private mix(n: number): void {
    const mixed = Math.imul(this.fingerprint ^ n, 0x5bd1e995) + 1
    this.fingerprint = mixed ^ (mixed >>> 15)
  }

  private note(at: Deviation['at'], index: number, choices: ReadonlyArray<Choice>): void {
    this.points?.push({ at, index, choices, fingerprint: this.fingerprint })
  }

  private planned(at: Deviation['at'], index: number): Choice | undefined {
    const { next, fingerprint } = this
    const isHere = next?.index === index && next.at === at && (next.fingerprint ?? fingerprint) === fingerprint
    return isHere ? next.choice : undefined
  }

  private take(): Choice | undefined {
    const choice = this.next?.choice
    this.next = this.plan[++this.taken]
    return choice
  }
}

/** For each source that a run has read: `true`, or `false` once a later run has got more items from it. */
const spent = /* @__PURE__ */ new WeakMap<object, boolean>()

/** The failure of a run over a source that has been read already. */
export const usedUp = (): TypeError =>
  new TypeError('Stream.from: this source can be read only once. Pass a function that makes it anew.')

/**
 * One run's reading of an iterator or a stream. A second run would end at once, which makes a retry look like a
 * success, so that is a failure. A source that was empty all along, or that goes on where it was left, is not.
 */
export class ReuseCheck {
  private readonly before: boolean | undefined
  private isEmpty = true

  constructor(private readonly source: object) {
    this.before = spent.get(source)
    if (this.before === undefined) spent.set(source, true)
  }

  gaveItem(): void {
    if (!this.isEmpty) return
    this.isEmpty = false
    if (this.before) spent.set(this.source, false)
  }

  /** Gives the error, if this end is only that of an earlier run. */
  ended(): TypeError | undefined {
    if (this.isEmpty && this.before === undefined) spent.delete(this.source)
    return this.isEmpty && this.before ? usedUp() : undefined
  }
}

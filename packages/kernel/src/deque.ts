const MIN_SLOTS = 8
/** A ring this small is never shrunk, so a queue that fills and drains all day does not allocate. */
const KEPT_SLOTS = 1024

/**
 * A double-ended queue on a ring buffer whose length is a power of two. Unlike an array's, its `shift` takes the same
 * time at any length. Read and remove only what is there.
 */
export class Deque<A> {
  size = 0
  private head = 0
  private slots: (A | undefined)[] = []

  get first(): A {
    return this.slots[this.head] as A
  }

  at(index: number): A {
    return this.slots[this.slot(index)] as A
  }

  set(index: number, item: A): void {
    this.slots[this.slot(index)] = item
  }

  push(item: A): void {
    this.makeRoom()
    this.slots[this.slot(this.size++)] = item
  }

  unshift(item: A): void {
    this.makeRoom()
    this.size++
    this.head = this.slot(-1)
    this.slots[this.head] = item
  }

  shift(): A {
    const { head } = this
    this.head = this.slot(1)
    return this.vacate(head)
  }

  pop(): A {
    return this.vacate(this.slot(this.size - 1))
  }

  /** Takes time in proportion to the number of items after `index`. */
  remove(index: number): A {
    const item = this.at(index)
    for (let i = index + 1; i < this.size; i++) this.set(i - 1, this.at(i))
    this.pop()
    return item
  }

  private slot(index: number): number {
    return (this.head + index) & (this.slots.length - 1)
  }

  private vacate(slot: number): A {
    const { slots } = this
    const item = slots[slot] as A
    slots[slot] = undefined
    this.size--
    if (slots.length > KEPT_SLOTS && this.size * 4 < slots.length) this.resize(slots.length / 2)
    return item
  }

  private makeRoom(): void {
    if (this.size === this.slots.length) this.resize(Math.max(this.size * 2, MIN_SLOTS))
  }

  private resize(length: number): void {
    const slots = new Array<A | undefined>(length).fill(undefined)
    for (let i = 0; i < this.size; i++) slots[i] = this.slots[this.slot(i)]
    this.slots = slots
    this.head = 0
  }
}

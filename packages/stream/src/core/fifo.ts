interface Link<A> {
  readonly value: A
  next: Link<A> | undefined
}

/** A queue whose `shift`, unlike an array's, takes the same time at any length. */
export class Fifo<A extends object> {
  size = 0
  private head: Link<A> | undefined = undefined
  private tail: Link<A> | undefined = undefined

  get first(): A | undefined {
    return this.head?.value
  }

  push(value: A): void {
    const link = { value, next: undefined }
    if (this.tail) this.tail.next = link
    else this.head = link
    this.tail = link
    this.size++
  }

  shift(): A | undefined {
    const { head } = this
    if (!head) return undefined
    this.head = head.next
    // A dead link in an old object would keep every later one from dying young.
    head.next = undefined
    if (--this.size === 0) this.tail = undefined
    return head.value
  }
}

interface Links {
  previous: Links
  next: Links
}

/** What a `LinkedList` holds. It carries its own links, so it can leave in constant time and needs no other object. */
export class ListNode implements Links {
  previous: Links = this
  next: Links = this

  get isListed(): boolean {
    return this.next !== this
  }

  /** Does nothing if it is in no list. */
  leave(): void {
    this.previous.next = this.next
    this.next.previous = this.previous
    // A dead link in an old object would keep every later node from dying young.
    this.previous = this.next = this
  }
}

/** Nodes in order of arrival. They form a ring with the list itself, so a node needs no pointer to it. */
export class LinkedList<Node extends ListNode> implements Links {
  previous: Links = this
  next: Links = this

  get first(): Node | undefined {
    return this.next === this ? undefined : (this.next as Node)
  }

  get last(): Node | undefined {
    return this.previous === this ? undefined : (this.previous as Node)
  }

  /** Puts `node`, which must be in no list, at the end. */
  add(node: Node): Node {
    node.previous = this.previous
    node.next = this
    this.previous = this.previous.next = node
    return node
  }

  /** The nodes as they are now, for a loop whose body may change the list. */
  toArray(): Node[] {
    const nodes: Node[] = []
    for (let node = this.next; node !== this; node = node.next) nodes.push(node as Node)
    return nodes
  }
}

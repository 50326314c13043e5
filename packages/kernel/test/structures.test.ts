import fc from 'fast-check'
import { Deque, LinkedList, ListNode } from '@polyfx/kernel'

test('a Deque does what an array does', () => {
  const steps = fc.array(
    fc.tuple(fc.constantFrom('push', 'push', 'unshift', 'shift', 'pop', 'set', 'remove'), fc.nat()),
    { size: 'large' },
  )
  const property = fc.property(steps, (moves) => {
    const [deque, array] = [new Deque<number>(), [] as number[]]
    for (const [move, n] of moves) {
      const index = n % array.length
      if (move === 'push' || move === 'unshift') [deque, array].forEach((each) => each[move](n))
      else if (array.length === 0) continue
      else if (move === 'set') deque.set(index, (array[index] = n))
      else if (move === 'remove') expect(deque.remove(index)).toBe(array.splice(index, 1)[0])
      else expect(deque[move]()).toBe(array[move]())
    }
    expect(Array.from({ length: deque.size }, (_, index) => deque.at(index))).toEqual(array)
  })
  fc.assert(property, { seed: 1, numRuns: 50 })
})

test('a Deque keeps its order as it grows and shrinks', () => {
  const deque = new Deque<number>()
  const numbers = Array.from({ length: 10_000 }, (_, n) => n)
  numbers.forEach((n) => deque.push(n))
  expect(numbers.map(() => deque.shift())).toEqual(numbers)
})

test('a node leaves a LinkedList from anywhere, and may leave twice', () => {
  const list = new LinkedList<ListNode & { name: string }>()
  const [a, b, c] = [...'abc'].map((name) => list.add(Object.assign(new ListNode(), { name })))
  b!.leave()
  b!.leave()
  expect([list.toArray().map(({ name }) => name), b!.isListed, a!.isListed]).toEqual([['a', 'c'], false, true])
  a!.leave()
  expect([list.first?.name, list.last?.name]).toEqual(['c', 'c'])
  c!.leave()
  expect([list.first, list.last]).toEqual([undefined, undefined])
})

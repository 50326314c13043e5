/** A stream of numbers in [0, 1) that depends only on `seed`: a counter, put through an integer hash. */
export function seededRandom(seed: number): () => number {
  let counter = scramble(scramble(seed | 0) ^ Math.floor(seed / 2 ** 32))
  return () => scramble((counter = (counter + 0x9e3779b9) | 0)) / 2 ** 32
}

function scramble(n: number): number {
  const once = Math.imul(n ^ (n >>> 16), 0x85ebca6b)
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35)
  return (twice ^ (twice >>> 16)) >>> 0
}

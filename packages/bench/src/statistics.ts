/** The middle value. */
export function median(values: ReadonlyArray<number>): number {
  const sorted = [...values].sort((a, b) => a - b)
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2
}

/** The mean that suits ratios. */
export const geometricMean = (values: ReadonlyArray<number>): number =>
  Math.exp(values.reduce((total, value) => total + Math.log(value), 0) / values.length)

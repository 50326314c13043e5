/** What the heavy computation is given. Plain data, so that it can be sent to a worker. */
export interface Sample {
  readonly values: ReadonlyArray<number>
  /** How many values to draw in all, which decides how long it takes. */
  readonly draws: number
}

export interface Estimate {
  readonly mean: number
  /** The ends of a 95% interval for the mean. */
  readonly low: number
  readonly high: number
  readonly resamples: number
}

const BINS = 10_000

/** Estimates a mean by resampling (the bootstrap). It never waits, so it would freeze the thread of a view. */
export function estimateMean({ values, draws }: Sample): Estimate {
  const size = values.length
  if (size === 0) throw new RangeError('There is nothing to take the mean of')
  const width = Math.max(...values, 1) / BINS
  const resamples = Math.ceil(draws / size)
  const histogram = new Uint32Array(BINS + 1)
  let seed = 1
  for (let round = 0; round < resamples; round++) {
    let sum = 0
    for (let draw = 0; draw < size; draw++) {
      seed = (Math.imul(seed, 1664525) + 1013904223) | 0
      sum += values[Math.floor(((seed >>> 0) / 2 ** 32) * size)] ?? 0
    }
    const bin = Math.round(sum / size / width)
    histogram[bin] = (histogram[bin] ?? 0) + 1
  }
  const quantile = (share: number) => {
    let seen = 0
    return histogram.findIndex((count) => (seen += count) >= share * resamples) * width
  }
  return { mean: values.reduce((a, b) => a + b) / size, low: quantile(0.025), high: quantile(0.975), resamples }
}

import { processWide } from '@polyfx/kernel'

/** How the owner of the process, such as `runMain`, hears of what any compatible copy of polyfx does. */
export interface ProcessHooks {
  onReport?: (error: unknown) => void
  /** Is told of each run that has outlived its first steps. The run must keep the result. */
  onRun?: (run: object) => object
  /** The runs that `onRun` was told of, while they have a live fiber. */
  runs?: () => object[]
}

/** Nothing is set until somebody asks. */
export const hooks: ProcessHooks = /* @__PURE__ */ processWide('hooks', () => ({}))

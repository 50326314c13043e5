/*
 * The releases that are under way, for the dumps of `runMain`. A block has no line while it releases, and a failure is
 * told to nobody until its releases are over. So a release that hangs would hide both where it is, and why it began.
 */
import type { Kind } from '@polyfx/functor'
import { running } from '@polyfx/monad'
import type { Bracket, Outcome } from '@polyfx/monad-error'
import { currentFiber } from './context'
import type { FiberContext } from './fiber-context'

/** The release of a Resource, of `$.bracket` or of `$.guarantee`. */
export interface Release {
  readonly outcome: Outcome<unknown>
  /** The user's function, if there is one. */
  readonly written: unknown
}

const releases = /* @__PURE__ */ new WeakMap<object, Release | undefined>()

/** The innermost release that `fiber` is running, if they are watched. */
export const releaseOf = (fiber: object): Release | undefined => releases.get(fiber)

/** From now on, notes each release. `onBegin` may give a function, which is called when that one has ended. */
export function watchReleases(
  onBegin: (fiber: FiberContext<unknown>, release: Release) => (() => void) | undefined,
): void {
  const watch = <F>(
    F: Bracket<F>,
    release: Kind<F, unknown>,
    outcome: Outcome<unknown>,
    written: unknown,
  ): Kind<F, unknown> => {
    const fiber = currentFiber()
    if (!fiber) return release
    const outer = releases.get(fiber)
    const own = { outcome, written }
    releases.set(fiber, own)
    const onEnd = onBegin(fiber, own)
    const end = (): Kind<F, void> => (releases.set(fiber, outer), onEnd?.(), F.unit)
    return F.bracketCase(F.unit, () => release, end)
  }
  running.watchRelease = watch as typeof running.watchRelease
}

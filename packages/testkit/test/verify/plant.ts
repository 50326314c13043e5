import type { ConcurrentEffect } from 'polyfx'
import type { VerifyContext, VerifySetup } from 'polyfx/testkit'
import type { AnyF } from '../../../../test/support/interpreters'

/** A small program with one fault, which `mended` takes out. */
export interface Plant {
  /** The kinds of the fewest deviations that show the fault, in order. */
  readonly needs: ReadonlyArray<string>
  readonly cancel?: false
  readonly setup: (
    F: ConcurrentEffect<AnyF>,
    context: VerifyContext & { readonly mended: boolean },
  ) => ReturnType<VerifySetup<AnyF, unknown>>
}

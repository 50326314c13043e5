import type { Kind, MonadDefer } from 'polyfx'

export interface Logger<F> {
  readonly info: (line: string) => Kind<F, void>
  readonly debug: (line: string) => Kind<F, void>
}

/** Notes come from a file, and must not be able to move the cursor or start a line of their own. */
export const printable = (text: string): string => text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, ' ')

export const consoleLogger = <F>({ F, verbose }: { F: MonadDefer<F>; verbose: boolean }): Logger<F> => {
  const info = (line: string) => F.later(() => console.log(printable(line)))
  return { info, debug: (line) => F.when(verbose, info(`  [debug] ${line}`)) }
}

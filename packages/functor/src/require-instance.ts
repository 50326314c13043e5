import { expected } from '@polyfx/kernel'

/** The member that tells each typeclass from the one below it. */
const marks = {
  Monad: 'tailRecM',
  MonadError: 'handleErrorWith',
  Bracket: 'bracketCase',
  MonadDefer: 'later',
  Async: 'wait',
  Concurrent: 'fork',
  ConcurrentEffect: 'runOutcome',
} as const

/** Throws a `TypeError` unless `F` is an instance of `typeclass`. Without one, there is no effect to fail in. */
export function requireInstance(where: string, F: unknown, typeclass: keyof typeof marks): void {
  if (typeof (F as Record<string, unknown> | undefined)?.[marks[typeclass]] === 'function') return
  throw expected(where, `an instance of ${typeclass} first, such as IO`, F)
}

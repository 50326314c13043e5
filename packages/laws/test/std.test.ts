import { checkLaws, concurrentLaws, monadErrorLaws, stdLaws, testLaws } from 'polyfx/laws'
import { readerT, Resource } from 'polyfx/std'
import { onEachInterpreter } from '../../../test/support/interpreters'

onEachInterpreter('the structures of std', (make) => testLaws(test, stdLaws({ make })))

onEachInterpreter('the instances of std', (make) => {
  const F = make()

  test('readerT is a lawful Concurrent', async () => {
    const R = readerT<number>()(F)
    const laws = concurrentLaws({
      F: R,
      make,
      lower: (fa) => R.provide(fa, 42),
      effects: {
        logsEnv: (_, log) => R.map(R.ask, log),
        local: (n) => R.local(R.followedBy(R.sleep(n), R.ask), (env) => env + n),
      },
    })
    expect((await checkLaws(laws, { runs: 5 })).failures.join('\n')).toBe('')
  })

  test('Resource is a lawful MonadError, down to the order of acquiring and releasing', async () => {
    const R = Resource.monad(F)
    const laws = monadErrorLaws({
      F: R,
      make,
      lower: (fa, log) =>
        R.fix(fa).use((a) =>
          F.as(
            F.followedBy(
              F.later(() => log('use')),
              F.sleep(1),
            ),
            a,
          ),
        ),
      effects: {
        held: (n, log) =>
          Resource.make(
            F,
            F.later(() => (log(['acquire', n]), n)),
            (_, end) => F.later(() => log(['release', n, end._tag])),
          ),
        slow: (n, log) =>
          Resource.make(
            F,
            F.map(F.sleep(n), () => log(['acquire', n])),
            () => F.map(F.sleep(n), () => log(['release', n])),
          ),
        waits: (n) => Resource.lift(F, F.sleep(n)),
        failsToRelease: (n) => Resource.make(F, F.of(n), () => F.throwError(n)),
      },
    })
    expect((await checkLaws(laws, { runs: 10 })).failures.join('\n')).toBe('')
  })
})

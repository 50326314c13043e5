import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import type { Outcome } from 'polyfx'
import { makeIO } from 'polyfx/io'
import { cancelEverywhere, CancelSafetyError, explore, OrderingError, runVirtual } from 'polyfx/testkit'
import { type Fx, harness } from '../../../test/support/harness'
import { onEachInterpreter } from '../../../test/support/interpreters'

onEachInterpreter('explore', (make) => {
  const { F, after } = harness(make)
  const lostUpdate = () => {
    let count = 0
    const increment = F.chain(
      F.later(() => count),
      (seen) => F.later(() => (count = seen + 1)),
    )
    return F.map(F.parTupled(increment, increment), () => count)
  }
  const check = (count: number) => expect(count).toBe(2)

  it('finds a race that the usual order hides, and its seed replays it', async () => {
    expect(await runVirtual(make, lostUpdate)).toBe(2)
    const error = await explore(make, lostUpdate, { check }).catch((error) => error)
    expect(error).toBeInstanceOf(OrderingError)
    expect(error.message).toContain(`{ seed: ${error.seed}, runs: 1 }`)
    expect(await explore(make, lostUpdate, { seed: error.seed, runs: 1 })).toEqual([1])
  })

  it('takes an invariant, which gets the outcome and may give an effect', async () => {
    const invariant = (outcome: Outcome<number>) => outcome._tag !== 'Completed' || outcome.value === 2
    await expect(explore(make, lostUpdate, { invariant })).rejects.toThrow('The invariant gave false')
    await expect(explore(make, lostUpdate, { invariant: (end) => F.of(invariant(end)) })).rejects.toThrow(OrderingError)
    await expect(explore(make, lostUpdate, { check: (count) => F.of(count === 2) })).rejects.toThrow(OrderingError)
    expect(await explore(make, () => F.of(2), { invariant, runs: 1 })).toEqual([2])
  })

  it('refuses a scenario in place of a program, and names a bad option', async () => {
    await expect(explore(make, () => F.of({ program: F.unit, invariant: () => false }))).rejects.toThrow(
      '{ invariant }',
    )
    await expect(explore(make, () => F.unit, { invariant: true as never })).rejects.toThrow(TypeError)
    await expect(explore(make, () => F.unit, { maxSteps: 0 })).rejects.toThrow(RangeError)
  })

  it('tries both orders of timers that are due together', async () => {
    expect(new Set(await explore(make, () => F.race(after(5, 'a'), after(5, 'b'), after(6, 'c'))))).toEqual(
      new Set('ab'),
    )
  })

  it('fails on a stuck program, a report, or a check that gives false', async () => {
    await expect(explore(make, () => F.never)).rejects.toThrow(/stuck/)
    await expect(explore(make, () => F.reportError('e'))).rejects.toThrow(/reported errors: e/)
    await expect(explore(make, () => F.unit, { check: async () => false })).rejects.toThrow(/false/)
    await expect(explore(make, () => F.unit, { runs: 0 })).rejects.toThrow(/runs must be/)
  })
})

onEachInterpreter('cancelEverywhere', (make) => {
  const { F, log, note } = harness(make)
  const withFile = (use: (open: Fx<unknown>, close: Fx<unknown>) => Fx<unknown>) => () => {
    let files = 0
    return {
      program: use(
        F.later(() => files++),
        F.later(() => files--),
      ),
      invariant: () => expect(files).toBe(0),
    }
  }
  const plain = (program: Fx<unknown>) => () => ({ program, invariant: () => true })

  it('finds the leak in acquire-then-guarantee, and says at which step', async () => {
    const leaky = withFile((open, close) => F.chain(open, () => F.guarantee(F.sleep(10), close)))
    const error = await cancelEverywhere(make, leaky).catch((error) => error)
    expect(error).toBeInstanceOf(CancelSafetyError)
    expect(error).toMatchObject({ step: 2, message: expect.stringContaining('cancelled at step 2') })
    await expect(cancelEverywhere(make, leaky, { step: 2 })).rejects.toMatchObject({ step: 2 })
    expect(await cancelEverywhere(make, leaky, { step: 1 })).toBe(1)
  })

  it('passes the bracket version', async () => {
    const safe = withFile((open, close) =>
      F.bracket(
        open,
        () => F.sleep(10),
        () => close,
      ),
    )
    expect(await cancelEverywhere(make, safe)).toBeGreaterThan(3)
  })

  it('cancels between every two steps, and checks the whole run too', async () => {
    const seen = new Set<string>()
    await cancelEverywhere(make, () => ({
      program: F.traverse('abc', note),
      invariant: () => seen.add(log.splice(0).join('')),
    }))
    expect([...seen]).toEqual(['', 'a', 'ab', 'abc'])
    const onlyCancelled = cancelEverywhere(make, () => ({
      program: note(1),
      invariant: ({ _tag }) => _tag === 'Cancelled',
    }))
    await expect(onlyCancelled).rejects.toThrow(/end by itself/)
  })

  it('cancels a program that blocks for good, and finds one that a cancel cannot end', async () => {
    expect(await cancelEverywhere(make, plain(F.never))).toBe(1)
    await expect(cancelEverywhere(make, plain(F.onCancel(F.never, F.never)))).rejects.toThrow(/stuck.*after its cancel/)
  })

  it('runs a set-up and an invariant that are effects', async () => {
    const setup = () => F.as(F.sleep(5), { program: F.sleep(1), invariant: () => F.as(F.sleep(1), false) })
    await expect(cancelEverywhere(make, setup)).rejects.toThrow(/step 1, 5 ms in[^]*false/)
    await expect(cancelEverywhere(make, () => F.unit as never)).rejects.toThrow(/\{ program, invariant \}/)
  })

  it('takes a failure for a fault unless told otherwise', async () => {
    const failing = plain(F.followedBy(F.unit, F.throwError('e')))
    await expect(cancelEverywhere(make, failing)).rejects.toThrow(/failed with e.*allowErrors/)
    expect(await cancelEverywhere(make, failing, { allowErrors: true })).toBe(1)
  })

  it('takes a bound for an endless program', async () => {
    const endless = plain(F.forever(F.unit))
    expect(await cancelEverywhere(make, endless, { upTo: 20 })).toBe(20)
  })
})

// It takes two million tasks to get there, which are several times as slow in Jest's sandbox.
test('cancelEverywhere asks for a bound when a program has too many steps', () => {
  const script = `require('polyfx/testkit')
    .cancelEverywhere(require('polyfx/io').makeIO, (F) => ({ program: F.forever(F.unit), invariant: () => true }))
    .catch((error) => console.log(error.message))`
  expect(
    execFileSync(process.execPath, ['-e', script], { cwd: join(__dirname, '../../..'), encoding: 'utf8' }),
  ).toContain('upTo')
})

test('a check that is a block with no F.fx is refused, as it would check nothing', async () => {
  function* forgotten() {
    yield false
  }
  const refusal = /gave a generator, so nothing was checked/
  await expect(explore(makeIO, (F) => F.unit, { check: forgotten })).rejects.toThrow(refusal)
  await expect(cancelEverywhere(makeIO, (F) => ({ program: F.unit, invariant: forgotten }))).rejects.toThrow(refusal)
})

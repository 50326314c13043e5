import { TimeoutError } from 'polyfx'
import { type Fx, harness } from '../support/harness'
import { interpreters, type Make, onEachInterpreter } from '../support/interpreters'

/** What JavaScript, or a cast, lets through. */
const bad = (value: unknown) => value as never

onEachInterpreter('misuse', (make, name) => {
  const { F, log, note, run } = harness(make)
  const foreign = interpreters.find(([other]) => other !== name)![1]()
  const errorOf = async (fa: Fx<unknown>) => ((await run(fa)).outcome as { error: Error }).error
  const fails = F.throwError('e')
  const block = (body: (binder: never) => Iterable<never>) =>
    F.fx(function* ($) {
      yield* body(bad($))
    })

  const takesCallback: Record<string, (f: never) => Fx<unknown>> = {
    chain: (f) => F.chain(F.unit, f),
    tap: (f) => F.tap(F.unit, f),
    traverse: (f) => F.traverse([1], f),
    tailRecM: (f) => F.tailRecM(0, f),
    handleErrorWith: (f) => F.handleErrorWith(fails, f),
    onError: (f) => F.onError(fails, f),
    redeemWith: (f) => F.redeemWith(fails, f, F.of),
    uncancellable: (f) => F.uncancellable(f),
    bracket: (f) => F.bracket(F.unit, f, F.of),
    bracketCase: (f) => F.bracketCase(F.unit, F.of, f),
    guaranteeCase: (f) => F.guaranteeCase(F.unit, f),
    defer: (f) => F.defer(f),
    asyncF: (f) => F.asyncF(f),
    cancellable: (f) => F.cancellable(f),
    cancellableF: (f) => F.cancellableF(f),
    parTraverse: (f) => F.parTraverse([1], f),
  }

  const takesEffect: Record<string, (fa: never) => Fx<unknown>> = {
    map: (fa) => F.map(fa, String),
    as: (fa) => F.as(fa, 1),
    asUnit: F.asUnit,
    ap: (fa) => F.ap(F.of(String), fa),
    tupled: (fa) => F.tupled(F.unit, fa),
    struct: (fa) => F.struct({ fa }),
    when: (fa) => F.when(false, fa),
    chain: (fa) => F.chain(fa, F.of),
    flatten: (fa) => F.flatten(F.of(fa)),
    followedBy: (fa) => F.followedBy(F.unit, fa),
    forever: F.forever,
    fx: (fa) => block(($: (fa: never) => Iterable<never>) => $(fa)),
    attempt: F.attempt,
    handleError: (fa) => F.handleError(fa, String),
    poll: (fa) => F.uncancellable((poll) => poll(fa)),
    onCancel: (fa) => F.onCancel(F.unit, fa),
    guarantee: (fa) => F.guarantee(F.unit, fa),
    '$.guarantee': (fa) => block(($: { guarantee(fa: never): Iterable<never> }) => $.guarantee(fa)),
    continueOn: (fa) => F.continueOn(fa, { schedule() {} }),
    fork: F.fork,
    race: (fa) => F.race(F.unit, fa),
    racePair: (fa) => F.racePair(F.unit, fa),
    parTupled: (fa) => F.parTupled(fa),
    parStruct: (fa) => F.parStruct({ fa }),
    timeout: (fa) => F.timeout(fa, 1),
    timeoutTo: (fa) => F.timeoutTo(F.unit, 1, fa),
    memoize: F.memoize,
  }

  const mistakes = [
    [Promise.resolve(1), /a Promise.*F\.effect/],
    [undefined, /nothing.*`return`/],
    [foreign.unit, new RegExp(`${foreign.URI}.*another interpreter`)],
    [5, /5\. Wrap.*F\.of/],
  ] as const

  async function expectNamed(where: string, fa: Fx<unknown>, cause: RegExp, kind = 'TypeError') {
    const error = await errorOf(fa)
    expect([error.name, error.message.split(':')[0]]).toEqual([kind, where])
    expect(error.message).toMatch(cause)
  }

  it.each(Object.entries(takesCallback))('of the callback of %s is named', async (where, build) => {
    for (const [value, cause] of mistakes) await expectNamed(where, build(bad(() => value)), cause)
    await expectNamed(where, build(bad(F.unit)), /expected a function, but got an effect/)
  })

  it.each(Object.entries(takesEffect))('of the effect given to %s is named', async (where, build) => {
    for (const [value, cause] of mistakes) await expectNamed(where, build(bad(value)), cause)
  })

  it.each<[string, string, Fx<unknown>, RegExp]>([
    ['sleep', 'RangeError', F.sleep(NaN), /NaN/],
    ['timeout', 'RangeError', F.timeout(F.unit, NaN), /NaN/],
    ['timeoutTo', 'RangeError', F.timeoutTo(F.unit, NaN, F.unit), /NaN/],
    ['race', 'RangeError', F.race(), /at least one/],
    ['parTraverse', 'RangeError', F.parTraverse([], F.of, { concurrency: 0 }), /concurrency.* is 0/],
    ['parTraverse', 'RangeError', F.parTraverse([1], F.of, { concurrency: 1.5 }), /concurrency.* is 1.5/],
    ['parTraverse', 'RangeError', F.parTraverse([1], F.of, { concurrency: NaN }), /concurrency.* is NaN/],
    ['parTraverse', 'TypeError', F.parTraverse([1], F.of, bad(4)), /\{ concurrency: 4 \}/],
    ['sleep', 'TypeError', F.sleep(bad('5')), /milliseconds, but got a string/],
    ['race', 'TypeError', F.race(bad([F.unit])), /Spread/],
    ['traverse', 'TypeError', F.traverse(bad(undefined), F.of), /iterable/],
    ['struct', 'TypeError', F.struct(bad(F.unit)), /record of effects/],
    ['tailRecM', 'TypeError', F.tailRecM(0, bad(F.of)), /Either/],
    ['fromEither', 'TypeError', F.fromEither(bad(1)), /Either/],
    ["async's callback", 'TypeError', F.async((cb) => cb(bad(null))), /Either/],
    ['wait', 'TypeError', F.wait((waiter) => waiter.resume(bad(1))), /Outcome/],
    ['continueOn', 'TypeError', F.continueOn(F.unit, bad('macrotask')), /executor/],
    ['effect', 'TypeError', F.effect(bad(Promise.resolve())), /function, but got a Promise/],
    ['fx', 'TypeError', F.fx(bad(async function* () {})), /generator function/],
    ['fx', 'TypeError', F.fx(bad(() => F.unit)), /generator function/],
    [
      'fx',
      'TypeError',
      block(function* () {
        yield bad(F.unit)
      }),
      /yield\* \$\(effect\)/,
    ],
  ])('of %s is a %s (%#)', (where, kind, program, cause) => expectNamed(where, program, cause, kind))

  it('of a runner is named', async () => {
    await expect(F.runPromise(foreign.unit)).rejects.toThrow(/^runPromise: .*another interpreter/)
    await expect(F.runPromise(F.never, bad(new AbortController().signal))).rejects.toThrow(/^runPromise: .*\{ signal/)
    expect(() => F.unsafeRunAsync(F.unit, bad(undefined))).toThrow(/^unsafeRunAsync: expected a callback/)
    expect(() => F.unsafeRunAsyncCancellable(F.unit, note, bad({ onCancel: true }))).toThrow(/'silent' or 'fail'/)
    expect(() => make(bad({ now: 5 }))).toThrow(/^Runtime: now must be a function/)
  })

  it('of a release acquires nothing', async () => {
    await run(F.bracket(note('acquired'), F.of, bad(undefined)))
    expect(log).toEqual([])
  })

  it('by mixing two copies of the package is named', async () => {
    let copy!: Make
    await jest.isolateModulesAsync(async () => {
      copy = (await import('../support/interpreters')).interpreters.find(([other]) => other === name)![1]
    })
    await expect(F.runPromise(copy().unit)).rejects.toThrow(/Another copy of polyfx/)
  })

  it("leads to the user's own code", async () => {
    expect((await errorOf(F.sleep(NaN))).stack).toContain(__filename)
    expect(
      (
        await errorOf(
          F.chain(
            F.unit,
            bad(() => void 'find me'),
          ),
        )
      ).message,
    ).toContain('find me')
    expect((await errorOf(takesEffect['fx']!(bad(5)))).stack).toContain(__filename)
    expect(`${F.unit}`).toContain('effect, not run')
    const timedOut = await errorOf(F.timeout(F.never, 1))
    expect(timedOut).toBeInstanceOf(TimeoutError)
    expect(timedOut.stack).toMatch(/^TimeoutError: Timed out after 1 ms\n[^]*misuse\.test\.ts/)
  })
})

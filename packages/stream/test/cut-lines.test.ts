import { Schedule } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { boom, onEverySubject, type S, subjects } from './support'

onEverySubject(
  'lines whose bytes are cut off',
  ({ F, items, of, fail, never, timed }) => {
    const begun = of('pay 100\npay 25')
    const between: Record<string, (s: S<string>) => S<string>> = {
      nothing: (s) => s,
      buffer: (s) => s.buffer(4),
      mapEffect: (s) => s.mapEffect(F.of, { concurrency: 2 }),
      merge: (s) => s.merge(of()),
      timeout: (s) => s.timeout(99),
      interruptWhen: (s) => s.interruptWhen(F.never),
      mapAccum: (s) => s.mapAccum(0, (_, text) => [0, [text]]),
      through: (s) =>
        s.through(async function* (items) {
          yield* items
        }),
    }

    it.each(Object.entries(between))('give no line that was never sent, with %s between', async (_, pass) => {
      const lines = (s: S<string>) => items(Stream.lines(pass(s)))
      expect(await lines(begun.concat(never).interruptWhen(F.sleep(5)))).toEqual(['pay 100'])
      expect(await lines(begun.concat(fail(boom)).handleErrorWith(() => of()))).toEqual(['pay 100'])
      let attempts = 0
      const flaky = of(0).chain(() => (attempts++ ? of('\uFEFFpay 100\npay 2500') : begun.concat(fail(boom))))
      expect(await lines(flaky.retry(Schedule.once))).toEqual(['pay 100', 'pay 100', 'pay 2500'])
      const switched = timed([0, begun.concat(never)], [5, of('pay 7\n')]).switchMap((inner) => inner)
      expect(await lines(switched)).toEqual(['pay 100', 'pay 7'])
    })

    it('drop it also if an operator has held the last chunk back, or a character is half read', async () => {
      const cut = begun.concat(never).interruptWhen(F.sleep(5))
      expect(await items(Stream.lines(cut.grouped(9).map(String)))).toEqual(['pay 100'])
      expect(await items(Stream.lines(cut.groupWithin(9, 99).map(String)))).toEqual(['pay 100'])
      const half = of(Uint8Array.of(0x61, 0x0a, 0xc3))
        .concat(never)
        .interruptWhen(F.sleep(5))
      expect(await items(Stream.lines(half))).toEqual(['a'])
    })

    it('keep a line that a handler goes on with, and the last line of bytes that have ended', async () => {
      const resumed = begun.concat(fail(boom)).handleErrorWith(() => of('00'))
      expect(await items(Stream.lines(resumed))).toEqual(['pay 100', 'pay 2500'])
      expect(await items(Stream.lines(begun.interruptWhen(F.sleep(5))))).toEqual(['pay 100', 'pay 25'])
      expect(await items(Stream.lines(begun.concat(never).take(1)))).toEqual(['pay 100', 'pay 25'])
    })
  },
  subjects.slice(0, 1),
)

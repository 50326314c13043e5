import { verify, VerifyError, type VerifyOptions } from 'polyfx/testkit'
import { onEachInterpreter } from '../../../../test/support/interpreters'
import { calls } from './planted-calls'
import { races } from './planted-races'

const plants = Object.entries({ races, calls }).flatMap(([file, some]) =>
  Object.entries(some).map(([name, plant]) => [name, plant, `planted-${file}.ts`] as const),
)

onEachInterpreter('verify, of a planted fault', (make) => {
  describe.each(plants)('%s', (_, { needs, cancel, setup }, file) => {
    const search = (mended: boolean, options: VerifyOptions) =>
      verify(make, (F, context) => setup(F, { ...context, mended }), { cancel, maxSteps: 3000, ...options })
    const failureOf = (options: VerifyOptions) => search(false, options).catch((error) => error)

    it('finds it with the fewest deviations, tells it briefly, and replays it', async () => {
      const error = await failureOf({ depth: 3 })
      expect(error).toBeInstanceOf(VerifyError)
      const { replay, story, message } = error as VerifyError
      expect(replay.match(/(?<=:)[a-z]+/gi)).toEqual(needs)
      expect(story.match(/^ +>/gm)).toHaveLength(needs.length)
      expect(story).toContain(`${file}:`)
      expect(story.split('\n').length).toBeLessThanOrEqual(14)

      const again = await failureOf({ replay })
      expect(again).toBeInstanceOf(VerifyError)
      expect(again).toMatchObject({ replay, message })
    })

    it('passes at that depth once it is mended, and at a lower one as it is', async () => {
      const depth = needs.length
      if (depth > 1) expect(await search(false, { depth: depth - 1 })).toMatchObject({ depth: depth - 1 })
      expect(await search(true, { depth })).toMatchObject({ depth })
    })
  })
})

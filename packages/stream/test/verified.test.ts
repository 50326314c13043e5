import { verify } from 'polyfx/testkit'
import { interpreters } from '../../../test/support/interpreters'
import { operators, pipeline, samplePipelines } from './hazards'

const { PIPELINES = 0, DEPTH = 1, SEED = 0 } = process.env

const pipelines = [
  ...Object.keys(operators).map((name, index) => [index % 5 ? 'array' : 'callback', 'held', name]),
  ['array', 'held', 'concat', 'buffer'],
  ['array', 'eachHeld', 'handleErrorWith', 'mapEffect'],
  ['array', 'held', 'retry', 'timeout', 'buffer'],
  ...(PIPELINES ? samplePipelines(Number(SEED), Number(PIPELINES), 3) : []),
]

test('a failure is not lost to a cancel that comes just before its handler', async () => {
  expect(
    (await verify(interpreters[0]![1], pipeline(['array', 'held', 'take', 'handleErrorWith']), { depth: 2 })).depth,
  ).toBe(2)
})

test.each(pipelines.map((names, index) => [names.join('.'), ...interpreters[index % 3]!, names] as const))(
  '%s loses and leaks nothing, on %s',
  async (_, __, make, names) => {
    expect((await verify(make, pipeline(names), { depth: Number(DEPTH) })).runs).toBeGreaterThan(10)
  },
)

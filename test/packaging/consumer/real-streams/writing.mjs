// What can happen to each sink.
import assert from 'node:assert/strict'
import { pipeline } from 'node:stream/promises'
import { writeTo } from 'polyfx/node'
import { Stream } from 'polyfx/stream'
import { boom, ignore, until } from './support.mjs'

const arrived = ({ text }, expected) => until(() => text() === expected)

/** "a", and once that has arrived, the effect `next`. */
const aThen = (F, fixture, next) =>
  Stream.from(F, ['a']).concat(
    Stream.lift(
      F,
      F.followedBy(
        F.effect(() => arrived(fixture, 'a')),
        next,
      ),
    ),
  )

/** How it looks to the reader when the source of a `pipeline` fails after `text`. */
async function afterPipeline(make, text) {
  const fixture = await make()
  async function* failing() {
    if (text) yield text
    await arrived(fixture, text)
    throw boom
  }
  await assert.rejects(pipeline(failing, fixture.sink.on('error', ignore)))
  return fixture.ended
}

async function assertNoWorse(fixture, reference) {
  if ((await reference) === 'broken') assert.equal(await fixture.ended, 'broken')
}

export const writing = {
  'a normal end, and a second run': async ({ F }, make) => {
    const fixture = await make()
    const write = writeTo(F, Stream.from(F, ['a', 'b']), fixture.sink)
    await F.runPromise(write)
    await arrived(fixture, 'ab')
    assert.equal(await fixture.ended, 'whole')
    await assert.rejects(F.runPromise(write))
  },

  'a failure before the first item': async ({ F }, make) => {
    const fixture = await make()
    await assert.rejects(F.runPromise(writeTo(F, Stream.lift(F, F.throwError(boom)), fixture.sink)), boom)
    await assertNoWorse(fixture, afterPipeline(make, ''))
  },

  'a failure with items still buffered': async ({ F }, make) => {
    const fixture = await make()
    const stream = Stream.from(F, ['a', 'b']).concat(Stream.lift(F, F.throwError(undefined)))
    assert.deepEqual(await F.runOutcome(writeTo(F, stream, fixture.sink)), { _tag: 'Failed', error: undefined })
    await arrived(fixture, 'ab')
    await assertNoWorse(fixture, afterPipeline(make, 'a'))
  },

  'a cancel': async ({ F }, make) => {
    const [fixture, controller] = [await make(), new AbortController()]
    const stream = aThen(
      F,
      fixture,
      F.followedBy(
        F.later(() => controller.abort()),
        F.never,
      ),
    )
    assert.equal(
      (await F.runOutcome(writeTo(F, stream, fixture.sink), { signal: controller.signal }))._tag,
      'Cancelled',
    )
    await assertNoWorse(fixture, afterPipeline(make, 'a'))
  },

  'a reader that leaves': async ({ F }, make) => {
    const fixture = await make()
    const stream = aThen(F, fixture, F.followedBy(F.later(fixture.leave), F.never))
    await assert.rejects(F.runPromise(writeTo(F, stream, fixture.sink)), ({ message }) => !/other code/.test(message))
  },

  'a close that hangs': async ({ hurried: F, reported }, make) => {
    const fixture = await make()
    const { sink, closer = sink } = fixture
    const hang = F.later(
      () => void ((closer.socket?.writable && !closer.session ? closer.socket : closer)._destroy = ignore),
    )
    await assert.rejects(
      F.runPromise(writeTo(F, aThen(F, fixture, F.followedBy(hang, F.throwError(boom))), sink)),
      boom,
    )
    for (const error of reported.splice(0)) assert.match(error.message, /^writeTo: the Writable did not close/)
  },
}

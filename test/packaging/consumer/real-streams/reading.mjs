// What can happen to each source. A case gives `false` where it does not apply.
import assert from 'node:assert/strict'
import { Readable } from 'node:stream'
import { Stream } from 'polyfx/stream'
import { gate, ignore, readNatively, textOf, turn } from './support.mjs'

async function read(F, stream, afterItem = ignore) {
  let text = ''
  const outcome = await F.runOutcome(
    stream.forEach((item) => F.effect(async () => ((text += textOf(item)), afterItem()))),
  )
  return { text, failed: outcome._tag === 'Failed' }
}

/** A source for Node to read, which would otherwise crash at an error that it has no listener for. */
async function reference(make) {
  const fixture = await make()
  fixture.source.on?.('error', ignore)
  return fixture
}

const whole = { text: 'ab', failed: false }
const sorted = ({ text, failed }, { isUnordered }) => ({ text: isUnordered ? [...text].sort().join('') : text, failed })

function once(f) {
  let result
  return () => (result ??= f())
}

export const reading = {
  'a normal end': async ({ F }, make) => {
    const [native, ours] = [await reference(make), await make()]
    const expected = readNatively(native.source)
    let signal
    const got = read(
      F,
      Stream.from(F, (context) => ((signal = context.signal), ours.source)),
    )
    for (const { finish } of [native, ours]) finish()
    assert.deepEqual([sorted(await expected, native), sorted(await got, ours)], [whole, whole])
    assert.equal(signal.aborted, !(ours.source instanceof Readable))
  },

  'a run that comes late': async ({ F }, make) => {
    const fixture = await make()
    const stream = Stream.from(F, fixture.source)
    fixture.finish()
    // As Node does with the output of a child that has exited.
    if (fixture.source instanceof Readable) await new Promise((resolve) => fixture.source.on('end', resolve).resume())
    await turn()
    assert.deepEqual(sorted(await read(F, stream.buffer(2)), fixture), whole)
  },

  'an early exit': async ({ F }, make) => {
    const { source, closed } = await make()
    let signal
    const items = await F.runPromise(
      Stream.from(F, (context) => ((signal = context.signal), source))
        .take(1)
        .toArray(),
    )
    assert.deepEqual([items.length, signal.aborted], [1, true])
    await closed()
  },

  'an error before the first read': async ({ F }, make) => {
    const { source, fail } = await make()
    const stream = Stream.from(F, source)
    await fail()
    assert.equal((await read(F, stream)).failed, true)
  },

  'an error with items still buffered': async ({ F }, make) => {
    const [native, ours] = [await make(), await make()]
    // With no close event, `for await` can wait for ever.
    if (native.isQuiet) native.source.on('error', () => native.source.emit('close'))
    native.source.on?.('error', ignore)
    const stream = Stream.from(F, ours.source)
    const expected = await readNatively(native.source, once(native.fail))
    const got = await read(F, stream, once(ours.fail))
    assert.deepEqual([got.failed, got.text.length >= 1], [expected.failed, true])
  },

  'a cancel while it opens': async ({ F }, make) => {
    const { source, closed } = await make()
    const controller = new AbortController()
    const open = ({ signal }) =>
      new Promise((resolve) => (signal.addEventListener('abort', () => resolve(source)), controller.abort()))
    assert.equal((await F.runOutcome(Stream.from(F, open).drain(), { signal: controller.signal }))._tag, 'Cancelled')
    await closed()
  },

  'a cancel during a read': async ({ F }, make) => {
    const { source, closed, neverWaits } = await make()
    if (neverWaits) return false
    const [controller, first] = [new AbortController(), gate()]
    const outcome = F.runOutcome(Stream.from(F, source).map(first.open).drain(), { signal: controller.signal })
    await first.opened.then(turn)
    controller.abort()
    assert.equal((await outcome)._tag, 'Cancelled')
    await closed()
  },

  'a second run after the end': async ({ F }, make) => {
    const fixture = await make()
    const stream = Stream.from(F, () => fixture.source)
    const first = read(F, stream)
    fixture.finish()
    assert.deepEqual(sorted(await first, fixture), whole)
    assert.deepEqual(await read(F, stream), { text: '', failed: true })
    assert.deepEqual(await read(F, Stream.from(F, fixture.source)), { text: '', failed: true })
  },

  'a second run after an early exit': async ({ F }, make) => {
    const { source } = await make()
    const stream = Stream.from(F, () => source)
    await F.runPromise(stream.take(1).drain())
    assert.deepEqual(await read(F, stream), { text: '', failed: true })
  },

  'a close that hangs': async ({ F, reported }, make) => {
    const { source, hang } = await make()
    if (!hang) return false
    hang()
    await F.runPromise(Stream.from(F, source, { graceMs: 5 }).take(1).drain())
    // HTTP/2 says that a stream is closed once its reset is sent.
    if (!source.closed)
      assert.match(String(reported.splice(0)), /^Error: Stream.from: the source did not close within 5 ms/)
  },
}

import { SpanKind, SpanStatusCode } from '@opentelemetry/api'
import { IO } from 'polyfx/io'
import { span, traced } from 'polyfx/opentelemetry'
import { Resource } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { simulate, verify } from 'polyfx/testkit'
import { completed, failed, type Fx } from '../../../test/support/harness'
import { onEachInstance } from '../../../test/support/instances'
import { exporter, paths } from './spans'

const states = () =>
  exporter
    .getFinishedSpans()
    .map(({ status, attributes }) =>
      status.code === SpanStatusCode.ERROR ? status.message : attributes['polyfx.cancelled'] ? 'cancelled' : 'ok',
    )

onEachInstance('traced', ({ F, make, lower }, name) => {
  const run = async <A>(fa: Fx<A>, options = {}) => (await simulate(make, () => lower(fa), options)).outcome
  const mark = (name: string) => span(F, name, F.unit)
  const held = Resource.make(F, mark('open'), () => mark('close'))
  const users = traced(F, 'users', {
    get: (id: string) => F.as(mark('query'), id),
    admin: { ban: () => F.throwError(new Error('refused')) },
    list: () => Stream.fromResource(F, held).chain(() => Stream.range(F, 0, 3).tap(() => mark('page'))),
    lock: () => held,
    broken: Stream.range(F, 0, 1).concat(Stream.lift(F, F.throwError('lost'))),
    stuck: Resource.make(F, F.unit, () => F.throwError('stuck')),
    watched: Resource.linked(F, F.followedBy(F.sleep(5), F.throwError('died'))),
  })

  it('makes a span of each call, with no argument in it', async () => {
    await run(span(F, 'request', F.tupled(users.get('secret'), users.admin.ban())))
    expect(paths()).toEqual(['request/users.get/query', 'request/users.get', 'request/users.admin.ban', 'request'])
    expect(states()).toEqual(['ok', 'ok', 'refused', 'refused'])
    expect(
      JSON.stringify(exporter.getFinishedSpans().map(({ attributes, events }) => [attributes, events])),
    ).not.toContain('secret')
  })

  it("spans a stream from its first read to its close, and leaves its reader's work outside", async () => {
    const list = users.list()
    await run(
      span(
        F,
        'r',
        F.followedBy(
          mark('before'),
          list.take(2).forEach(() => mark('use')),
        ),
      ),
    )
    const [inside, item] = ['r/users.list', ['r/users.list/page', 'r/use']]
    expect(paths()).toEqual(['r/before', `${inside}/open`, ...item, ...item, `${inside}/close`, inside, 'r'])
    expect(await run(list.buffer(2).toArray())).toEqual(completed([0, 1, 2]))
    expect(paths().slice(-2)).toEqual(['users.list/close', 'users.list'])
  })

  it('spans a Resource from its acquiring to its release, and leaves its use outside', async () => {
    await run(users.lock().use(() => mark('use')))
    expect(paths()).toEqual(['users.lock/open', 'use', 'users.lock/close', 'users.lock'])
  })

  it("records their own failure and a cancel, but not their consumer's failure", async () => {
    const lastOf = async (fa: Fx<unknown>, options = {}) => [await run(fa, options), states().at(-1)]
    expect(await lastOf(users.broken.drain())).toEqual([failed('lost'), 'lost'])
    expect(await lastOf(users.stuck.use(F.of))).toEqual([failed('stuck'), 'stuck'])
    expect(await lastOf(users.list().forEach(() => F.throwError('mine')))).toEqual([failed('mine'), 'ok'])
    expect(await lastOf(users.lock().use(() => F.throwError('mine')))).toEqual([failed('mine'), 'ok'])
    expect(
      (
        await lastOf(
          users.list().forEach(() => F.never),
          { cancelAt: 1 },
        )
      )[1],
    ).toBe('cancelled')
    expect(
      (
        await lastOf(
          users.lock().use(() => F.never),
          { cancelAt: 1 },
        )
      )[1],
    ).toBe('cancelled')
  })

  it('keeps the link of a Resource.linked', async () => {
    const { watched } = traced(F, 'more', { watched: Stream.fromResource(F, users.watched) })
    expect(await run(users.watched.use(() => F.never))).toEqual(failed('died'))
    expect(await run(watched.forEach(() => F.never))).toEqual(failed('died'))
  })

  if (name !== 'IO') return
  it('ends each span that it began, and closes what was opened, whatever goes wrong', async () => {
    await verify(
      make,
      (F, { faulty }) => {
        let [spans, open] = [0, 0]
        const counted = { isRecording: () => false, setAttribute: () => undefined, end: () => spans-- }
        const tracer = { startSpan: () => (spans++, counted) } as never
        const file = faulty(
          Resource.make(
            F,
            F.later(() => open++),
            () => F.later(() => open--),
          ),
        )
        const { lock, list } = traced(F, 's', { lock: file, list: Stream.fromResource(F, file) }, { tracer })
        return { program: lock.use(() => list.drain()), invariant: () => spans === 0 && open === 0 }
      },
      { depth: 2 },
    )
  })
})

describe('traced', () => {
  it('takes the options of span', async () => {
    await IO.runPromise(traced(IO, 'ping', () => IO.unit, { kind: SpanKind.CLIENT, attributes: { a: 1 } })())
    expect(exporter.getFinishedSpans()).toMatchObject([{ name: 'ping', kind: SpanKind.CLIENT, attributes: { a: 1 } }])
  })

  it('names a bad argument', () => {
    expect(() => traced(IO, {} as never, {})).toThrow('traced: expected a name')
    expect(() => traced(IO, 'users', IO.of({}))).toThrow('Apply traced to the service that this gives')
    expect(() => traced('users' as never, 'users', {})).toThrow('traced: expected an instance of Async')
  })
})

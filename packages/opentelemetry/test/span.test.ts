import { SpanKind, SpanStatusCode, trace } from '@opentelemetry/api'
import { fn } from 'polyfx'
import { fetchJson } from 'polyfx/io-ts'
import { span } from 'polyfx/opentelemetry'
import { type Raise, retry, Schedule, withRaise } from 'polyfx/std'
import { cancelEverywhere, simulate } from 'polyfx/testkit'
import { cancelled, completed, failed, type Fx, nextTurn, raise } from '../../../test/support/harness'
import { onEachInstance } from '../../../test/support/instances'
import type { AnyF } from '../../../test/support/interpreters'
import { exporter, paths, tracer } from './spans'
import * as t from 'io-ts'

/** What an instrumented library does. */
const instrumented = <A>(name: string, result: A) =>
  tracer.startActiveSpan(name, async (own) => (await nextTurn(), own.end(), result))

onEachInstance('span', ({ F, make, lower }) => {
  const run = <A>(fa: Fx<A>, options = {}) => simulate(make, () => lower(fa), options)

  it('nests across blocks, pools, retries, forks and Promise code', async () => {
    let tries = 0
    const flaky = F.later(() => ++tries > 1 || raise(new Error('again')))
    const query = F.effect(async () => (await nextTurn(), instrumented('query', 1)))
    const fetch = () => instrumented('GET', new Response('1'))
    const item = fn(F, function* ($, id: string) {
      yield* $(span(F, id, id === 'b' ? fetchJson(F, t.number, 'http://127.0.0.1/', { fetch }) : query))
    })
    const handler = F.fx(function* ($) {
      const fiber = yield* $(span(F, 'start', F.fork(F.followedBy(F.sleep(1), span(F, 'forked', F.unit)))))
      yield* $(F.parTraverse(['a', 'b', 'c'], item, { concurrency: 2 }))
      yield* $(retry(F, span(F, 'try', flaky), Schedule.recurs(1)))
      yield* $(fiber.join)
    })
    await tracer.startActiveSpan('in', (root) =>
      make()
        .runPromise(lower(span(F, 'h', handler)))
        .then(() => root.end()),
    )
    const expected = 'a a/query b b/GET c c/query start start/forked try try'.split(' ').map((path) => `in/h/${path}`)
    expect(paths().sort()).toEqual(['in', 'in/h', ...expected])
  })

  it('ends after the finalizers, and marks a cancel as no error', async () => {
    const slowRelease = span(F, 'release', F.sleep(5))
    const { outcome } = await run(span(F, 'work', F.guarantee(F.never, slowRelease)), { cancelAt: 1 })
    expect([outcome, paths()]).toEqual([cancelled, ['work/release', 'work']])
    const [, work] = exporter.getFinishedSpans()
    expect([work!.status.code, work!.attributes, work!.events]).toEqual([
      SpanStatusCode.UNSET,
      { 'polyfx.cancelled': true },
      [],
    ])
  })

  it.each([
    [new RangeError('no'), 'RangeError', 'no'],
    ['text', '_OTHER', 'text'],
    [undefined, '_OTHER', 'nothing (undefined)'],
    [Object.create(null), '_OTHER', 'an object'],
  ])('records the failure %p, and passes it on', async (error, type, message) => {
    expect((await run(span(F, 'work', F.throwError(error)))).outcome).toEqual(failed(error))
    expect(exporter.getFinishedSpans()).toMatchObject([
      {
        status: { code: SpanStatusCode.ERROR, message },
        attributes: { 'error.type': type },
        events: [{ name: 'exception', attributes: { 'exception.message': message } }],
      },
    ])
  })

  it.each([
    ['its class', new (class Declined extends Error {})(), 'Declined'],
    ['its class, and not the built-in one', new (class BadId extends TypeError {})(), 'BadId'],
    [
      'its class, if its name says nothing',
      Object.assign(new (class DatabaseError extends Error {})(), { name: 'error' }),
      'DatabaseError',
    ],
    [
      'its own name before its class',
      Object.assign(new (class A extends Error {})(), { name: 'Declined' }),
      'Declined',
    ],
    ['the name of a DOMException', new DOMException('', 'AbortError'), 'AbortError'],
    ['the code of a plain Error', Object.assign(new Error(), { code: 'ENOENT' }), 'ENOENT'],
    ['Error, if it has nothing else', new Error(), 'Error'],
  ])('tells an error by %s', async (_, error, type) => {
    await run(span(F, 'work', F.throwError(error)))
    expect(exporter.getFinishedSpans()).toMatchObject([
      { attributes: { 'error.type': type }, events: [{ attributes: { 'exception.type': type } }] },
    ])
  })

  it('keeps an error.type that the user has set', async () => {
    const failing = F.throwError(new Error())
    const setting = F.later(() => trace.getActiveSpan()?.setAttribute('error.type', '503'))
    await run(span(F, 'at the start', failing, { attributes: { 'error.type': 'quota' } }))
    await run(span(F, 'later', F.followedBy(setting, failing)))
    expect(exporter.getFinishedSpans().map(({ attributes }) => attributes['error.type'])).toEqual(['quota', '503'])
  })

  it('records the causes with their codes, each once', async () => {
    const refused = Object.assign(new Error('no answer'), { code: 'ECONNREFUSED' })
    const error = new TypeError('fetch failed', { cause: new AggregateError([refused, 'text'], 'all failed') })
    Object.assign(refused, { cause: error })
    await run(span(F, 'work', F.throwError(error)))
    const stack = String(exporter.getFinishedSpans()[0]?.events[0]?.attributes?.['exception.stacktrace'])
    expect(stack.split('\n').filter((line) => !line.includes('  at '))).toEqual([
      'TypeError: fetch failed',
      'Caused by: AggregateError: all failed',
      'Caused by: Error: no answer',
      '    code: ECONNREFUSED',
      'Caused by: text',
    ])
  })

  it('records a raise as the error that it carries', async () => {
    await run(withRaise(F, (raise: Raise<AnyF, object>) => span(F, 'work', raise({ _tag: 'SoldOut' }))))
    expect(exporter.getFinishedSpans()).toMatchObject([{ attributes: { 'error.type': 'SoldOut' } }])
  })

  it('takes options and a tracer, and makes a new span for each run', async () => {
    const inner = span(F, 'root', F.of(1), { tracer, root: true, kind: SpanKind.CLIENT, attributes: { id: 7 } })
    expect((await run(span(F, 'outer', F.tupled(inner, inner)))).outcome).toEqual(completed([1, 1]))
    expect(paths()).toEqual(['root', 'root', 'outer'])
    const [first] = exporter.getFinishedSpans()
    expect([first!.kind, first!.attributes, first!.instrumentationScope.name]).toEqual([
      SpanKind.CLIENT,
      { id: 7 },
      'instrumented',
    ])
  })

  it('lets an outer poll work, and keeps a result that arrives in spite of a cancel', async () => {
    const polled = F.uncancellable((poll) => span(F, 'a', poll(F.never)))
    expect((await run(polled, { cancelAt: 1 })).outcome).toEqual(cancelled)
    const stubborn = F.uncancellable(() => F.as(F.sleep(5), 'kept'))
    expect((await run(span(F, 'b', stubborn), { cancelAt: 1 })).outcome).toEqual(completed('kept'))
  })

  it('ends each span that it started, wherever the cancel comes', async () => {
    await cancelEverywhere(make, () => {
      exporter.reset()
      let started = 0
      const counting = { startSpan: (name: string) => (started++, tracer.startSpan(name)) } as never
      const program = span(F, 'a', span(F, 'b', F.sleep(1), { tracer: counting }), { tracer: counting })
      return { program: lower(program), invariant: () => expect(paths()).toHaveLength(started) }
    })
  })

  it('reports a tracer that throws, and keeps the result', async () => {
    const badStart = { startSpan: () => raise('start') } as never
    const badEnd = { startSpan: () => Object.assign(tracer.startSpan('x'), { end: () => raise('end') }) } as never
    expect(await run(span(F, 'a', span(F, 'b', F.of(1), { tracer: badEnd }), { tracer: badStart }))).toMatchObject({
      outcome: completed(1),
      reported: ['start', 'end'],
    })
  })

  it('names a bad argument', async () => {
    const message = async (fa: Fx<unknown>) => String(((await run(fa)).outcome as { error: unknown }).error)
    expect(await message(span(F, 1 as never, F.unit))).toMatch('span: expected a name, but got 1')
    expect(await message(span(F, 'a', 1 as never))).toMatch('span: expected an effect')
    expect(await message(span(F, 'a', F.unit, null as never))).toMatch('span: expected options')
  })
})

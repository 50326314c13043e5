import { AsyncLocalStorage } from 'node:async_hooks'
import { context, trace } from '@opentelemetry/api'
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks'
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base'
import * as Effect from 'effect/Effect'
import { fn } from 'polyfx'
import { fromEffect, toEffect } from 'polyfx/effect-ts'
import { span } from 'polyfx/opentelemetry'
import { dumpFibers, Local, within } from 'polyfx/std'
import type { Fx } from '../../../test/support/harness'
import { onEachInterpreter } from '../../../test/support/interpreters'

const request = Local.make('none')
const storage = new AsyncLocalStorage<string>()
const exporter = new InMemorySpanExporter()
const tracer = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).getTracer('test')

beforeAll(() => void context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable()))
afterAll(() => context.disable())

onEachInterpreter("a fiber's context, across the bridge", (make) => {
  const F = make()

  /** Runs `fa` in a fork of ours, in a fork of Effect's, in a fork of ours, with a wait before each. */
  const farAway = <A>(fa: Fx<A>): Fx<A> => {
    const forked = <B>(fb: Fx<B>) => F.chain(F.fork(F.followedBy(F.sleep(1), fb)), (fiber) => fiber.join)
    const both = Effect.all([Effect.delay(toEffect(F, forked(fa)), 1), Effect.void], { concurrency: 2 })
    return forked(F.map(fromEffect(F, both), ([a]) => a))
  }

  test('a Local reaches through, and each caller keeps its own', async () => {
    const callers = F.parTraverse(['a', 'b'], (id) => request.provide(F, id, farAway(request.get(F))))
    const program = F.tupled(callers, farAway(request.get(F)))
    expect(await F.runPromise(program)).toEqual([['a', 'b'], 'none'])
    expect(await Effect.runPromise(toEffect(F, program))).toEqual([['a', 'b'], 'none'])
  })

  test('the innermost provide wins, also over services that were handed out before it', async () => {
    const inner = toEffect(F, (_, services) =>
      request.provide(F, 'inner', fromEffect(F, toEffect(F, request.get(F)), { services })),
    )
    expect(await F.runPromise(request.provide(F, 'outer', fromEffect(F, inner)))).toBe('inner')
  })

  test('a store reaches in from Effect and out from within, and is put back', async () => {
    const read = F.later(() => storage.getStore())
    const inEffect = fromEffect(
      F,
      Effect.delay(
        Effect.sync(() => storage.getStore()),
        1,
      ),
    )
    const callers = F.parTraverse(['a', 'b'], (id) =>
      within(F, (go) => storage.run(id, go), F.tupled(inEffect, farAway(read))),
    )
    const effect = Effect.all([toEffect(F, F.tupled(farAway(read), callers)), Effect.sync(() => storage.getStore())])
    expect(await storage.run('app', () => Effect.runPromise(effect))).toEqual([
      [
        'app',
        [
          ['a', 'a'],
          ['b', 'b'],
        ],
      ],
      'app',
    ])
  })

  test('a span is active in an Effect, and the parent of a span on its far side', async () => {
    exporter.reset()
    const active = fromEffect(
      F,
      Effect.delay(
        Effect.sync(() => trace.getActiveSpan()),
        1,
      ),
    )
    const outer = span(F, 'outer', F.followedBy(farAway(span(F, 'inner', F.unit, { tracer })), active), { tracer })
    const seen = await Effect.runPromise(toEffect(F, outer))
    const [child, parent] = exporter.getFinishedSpans()
    expect([child?.name, child?.parentSpanContext?.spanId]).toEqual(['inner', parent?.spanContext().spanId])
    expect(seen).toBe(parent)
  })

  test('a dump names the wait for an Effect', async () => {
    const dump = F.race(fromEffect(F, Effect.never), F.followedBy(F.cede, dumpFibers(F)))
    expect(String(await Effect.runPromise(toEffect(F, dump)))).toContain('fromEffect')
  })

  test("errors get their blocks' frames, unless the instance turns them off", async () => {
    const stackOn = async (G: typeof F) => {
      const error = new Error('boom')
      const failing = fn(G, function* namedBlock($) {
        yield* $(fromEffect(G, Effect.fail(error)))
      })
      return (await Effect.runPromise(Effect.flip(toEffect(G, failing())))) === error && error.stack
    }
    expect(await stackOn(F)).toContain('namedBlock')
    expect(await stackOn(make({ traces: false }))).not.toContain('namedBlock')
  })
})

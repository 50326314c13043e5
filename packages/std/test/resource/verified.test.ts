import { deepStrictEqual as same, ok } from 'node:assert'
import { CancelledError, type ConcurrentEffect, type Outcome } from 'polyfx'
import { Resource, runInScope, Scope, ScopeClosedError } from 'polyfx/std'
import type { VerifyContext } from 'polyfx/testkit'
import type { AnyF } from '../../../../test/support/interpreters'
import { beside, type Fx, verified } from '../../../../test/support/verified'

/** Keeps account of what is held, and of the errors that must come out somewhere. */
function books(F: ConcurrentEffect<AnyF>, { faulty, reported }: VerifyContext) {
  const held: string[] = []
  const errors: unknown[] = []
  const call = <A>(name: string, fa: Fx<A>) =>
    F.mapError(faulty(fa, { name, faults: ['fail'] }), (error) => (errors.push(error), error))
  const resource = (name: string) =>
    Resource.make(
      F,
      F.map(call(`acquire ${name}`, F.unit), () => held.push(name)),
      () => {
        ok(held.includes(name), `${name} is released twice`)
        held.splice(held.indexOf(name), 1)
        return call(`release ${name}`, F.unit)
      },
    )
  return {
    held,
    call,
    resource,
    job: (name: string, fa: Fx) => resource(name).use(() => call(name, fa)),
    /** Nothing is held, and each error is the result or has been reported, once. */
    balance: (outcome: Outcome<unknown>) => {
      const told = [...reported, ...(outcome._tag === 'Failed' ? [outcome.error] : [])]
      same([held, told.map(String).sort()], [[], errors.map(String).sort()])
    },
  }
}

describe('Resource', () => {
  verified('parTupled releases all that it acquired, and hides no error', 1, (F, context) => {
    const { held, call, resource, balance } = books(F, context)
    const all = Resource.parTupled(
      F,
      resource('a').chain(() => resource('b')),
      resource('c'),
    )
    return {
      program: all.use(() =>
        call(
          'use',
          F.later(() => same(held.length, 3)),
        ),
      ),
      invariant: balance,
    }
  })

  for (const kind of ['linked', 'background'] as const) {
    verified(`${kind} stops its fiber before what it uses is released, and tells each error once`, 1, (F, context) => {
      const { held, call, resource, balance } = books(F, context)
      const stopped = F.later(() => same(held, ['a']))
      const worker = F.guarantee(F.followedBy(F.sleep(5), call('worker', F.unit)), stopped)
      const service = resource('a').chain(() => Resource[kind](F, worker))
      return { program: service.use(() => call('use', F.sleep(5))), invariant: balance }
    })
  }

  verified('the retries of a later step end when a linked fiber fails', 1, (F, { faulty }) => {
    const { handleErrorWith } = Resource.monad(F)
    const worker = faulty(F.sleep(5), { name: 'worker', faults: ['lostReply'], error: 'gone' })
    const attempt = Resource.lift(F, F.sleep(10))
    const connect = (): Resource<AnyF, void> => handleErrorWith(attempt, connect)
    return {
      program: Resource.linked(F, worker).chain(connect).use(F.of),
      invariant: (outcome) => outcome._tag !== 'Failed' || outcome.error === 'gone',
    }
  })
})

describe('Scope', () => {
  for (const drainMs of [0, 5]) {
    verified(`with a drainMs of ${drainMs}, no fiber outlives the close, however late its fork`, 1, (F, context) => {
      const { held, job, balance } = books(F, context)
      const refused = (error: unknown) => ok(error instanceof ScopeClosedError)
      const use = (scope: Scope<AnyF>) => {
        const late = F.handleError(scope.fork(job('b', F.never)), refused)
        return F.tupled(scope.fork(job('a', F.sleep(5))), scope.fork(late), F.cede)
      }
      const closed = F.later(() => same(held, []))
      return { program: F.guarantee(Scope.make(F, { drainMs }).use(use), closed), invariant: balance }
    })
  }

  verified('runInScope settles after the finalizers, and gives a result that there is', 1, (F, { faulty }) =>
    F.map(Scope.make(F).allocate, ({ value: scope, release }) => {
      let ending: Outcome<unknown> | undefined
      let settled: unknown
      const work = faulty(F.as(F.sleep(5), 'done'), { name: 'work', faults: ['fail', 'lateStart'] })
      const job = F.guaranteeCase(work, (end) => F.map(F.cede, () => (ending = end)))
      const run = F.effect(({ signal }) => {
        const note = (result: unknown) => {
          const isStop =
            result === signal.reason || result instanceof CancelledError || result instanceof ScopeClosedError
          settled = [isStop ? undefined : result, ending]
        }
        settled = 'pending'
        return runInScope(F, scope, job, { signal }).then(note, note)
      })
      return {
        program: beside(F, run, F.followedBy(F.sleep(5), release)),
        invariant: () => {
          const result = ending?._tag === 'Failed' ? ending.error : ending?._tag === 'Completed' ? 'done' : undefined
          if (settled) same(settled, [result, ending])
        },
      }
    }),
  )
})

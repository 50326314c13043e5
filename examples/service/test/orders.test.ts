import { type Raise, Resource, withRaise } from 'polyfx/std'
import { cancelEverywhere, verify } from 'polyfx/testkit'
import { type AnyF, onEachInterpreter } from '../../../test/support/interpreters'
import type { Connection } from '../connection'
import { liveDatabase } from '../database'
import type { Refusal } from '../order'
import { liveOrders } from '../orders'
import { placing } from './place-scenario'

const order = { id: '1', customer: 'me', lines: [{ item: 'tea', quantity: 1 }] }

onEachInterpreter('Placing an order', (make) => {
  test.each([
    ['succeeds', async () => [{}], 'COMMIT'],
    ['raises', async () => [], 'ROLLBACK'],
    ['fails', () => Promise.reject(new Error('disk full')), 'ROLLBACK'],
  ])('whose UPDATE %s is all or nothing, wherever the cancel comes', async (_, update, uncancelled) => {
    const endings = new Set<string | undefined>()
    await cancelEverywhere(make, (F) => {
      const [statements, queued]: [string[], string[]] = [[], []]
      const query = async (text: string) => {
        const verb = text.trim().split(' ')[0]!
        statements.push(verb)
        return { rows: verb === 'UPDATE' ? await update() : [{}] }
      }
      const prices = { of: () => F.of(350) }
      const confirmations = { send: (id: string) => F.later(() => void queued.push(id)) }
      return {
        program: liveDatabase(F, Resource.of(F, { query } as Connection)).use((database) => {
          const { place } = liveOrders({ F, database, prices, confirmations })
          return F.attempt(withRaise(F, (raise: Raise<AnyF, Refusal>) => place(raise, order)))
        }),
        invariant: (outcome) => {
          const ending = statements.at(-1)
          endings.add(ending)
          if (outcome._tag === 'Completed') expect(ending).toBe(uncancelled)
          if (ending === 'COMMIT') expect(statements).toEqual(['BEGIN', 'INSERT', 'UPDATE', 'INSERT', 'COMMIT'])
          expect(queued).toEqual(ending === 'COMMIT' ? ['1'] : [])
        },
      }
    })
    expect(endings).toEqual(new Set([undefined, 'ROLLBACK', uncancelled]))
  })

  test('against another for the last of the stock is all or nothing, whatever goes wrong', async () => {
    expect((await verify(make, placing(2), { depth: 1 })).runs).toBeGreaterThan(100)
  })
})

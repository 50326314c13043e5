import { interpreters, type Make } from '../../../test/support/interpreters'
import { compareInterpreters } from './support/agreement'

// For a long run: PROGRAMS=100000 SEED=1 npx jest packages/laws/test/agreement
const count = Number(process.env['PROGRAMS'] ?? 500)
const seed = Number(process.env['SEED'] ?? 0)

test(
  `${count} random concurrent programs do the same on every interpreter`,
  async () => {
    const { identical, racy, fault } = await compareInterpreters(count, seed)
    expect(fault).toBeUndefined()
    expect(identical + racy).toBe(count)
    expect(racy).toBeLessThan(count / 10)
  },
  60_000 + count * 50,
)

test('an interpreter that differs is found out', async () => {
  const [name, make] = interpreters[0]!
  const careless: Make = (runtime) => ({ ...make(runtime), onCancel: (fa) => fa })
  const { fault } = await compareInterpreters(1000, 0, [
    [name, make],
    ['careless', careless],
  ])
  expect(fault).toContain('F.onCancel(')
})

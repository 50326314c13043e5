import { execFileSync } from 'node:child_process'
import { bundle, names } from './bundle'

// In a dictionary, each `F.chain` is a look-up, which makes a bind half as slow again.
test('V8 keeps the members of each instance in a fixed layout', () => {
  const script = `
    const polyfx = eval(require('node:fs').readFileSync(0, 'utf8'))
    console.log(${JSON.stringify(names)}.filter((name) => %HasFastProperties(polyfx[name])).join())`
  const options = { input: bundle(), encoding: 'utf8' } as const
  expect(execFileSync(process.execPath, ['--allow-natives-syntax', '--eval', script], options).trim()).toBe(
    names.join(),
  )
})

// A Jest transform that turns an ES module into CommonJS, for Effect, which is published as nothing else.
const { transformSync } = require('esbuild')

// In a function of its own, as Effect declares a `String` and a `Number`, which are parameters of every module here.
exports.process = (source, sourcefile) => ({
  code: `(() => {${transformSync(source, { format: 'cjs', sourcefile }).code}\n})()`,
})

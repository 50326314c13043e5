// A Jest transform that turns an ES module into CommonJS, for Effect, which is published as nothing else.
const { transformSync } = require('esbuild')

exports.process = (source, sourcefile) => ({ code: transformSync(source, { format: 'cjs', sourcefile }).code })

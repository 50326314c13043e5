const entries = require('./entries.cjs')
const { runPrograms } = require('./programs.cjs')

runPrograms(entries).then(console.log)

// No test reaches beyond loopback, and Node 20 parses these certificates at each of the tests' hundreds of starts.
delete process.env.NODE_EXTRA_CA_CERTS

/** Tests run against the sources. Types are checked once, by `tsc`, and not file by file here. */
module.exports = {
  testMatch: ['<rootDir>/{test,examples,packages}/**/*.test.ts'],
  modulePathIgnorePatterns: ['/dist/', '<rootDir>/.build/'],
  // Jest would keep one core back, which on two cores is half of them.
  maxWorkers: '100%',
  // A worker that has run many files takes up to twice as long over the next, so it is replaced early.
  workerIdleMemoryLimit: '150MB',
  // In Jest's sandbox each read of a global is slow. These become variables of each module, which nothing fakes.
  sandboxInjectedGlobals: 'Array Map Math Number Object Promise Reflect Set String Symbol'.split(' '),
  testTimeout: 60_000,
  setupFilesAfterEnv: ['<rootDir>/test/support/scheduler-clock.ts'],
  transform: {
    '\\.ts$': [
      'ts-jest',
      { tsconfig: { module: 'commonjs', target: 'es2022', isolatedModules: true, useDefineForClassFields: false } },
    ],
    '/node_modules/effect/.+\\.js$': '<rootDir>/scripts/jest-esm.cjs',
  },
  transformIgnorePatterns: ['/node_modules/(?!effect/)'],
  moduleNameMapper: {
    '^@polyfx/([a-z-]+)$': '<rootDir>/packages/$1/src/index.ts',
    '^box-office$': '<rootDir>/examples/booking/src/promise.ts',
    '^box-office/([a-z-]+)$': '<rootDir>/examples/booking/src/$1.ts',
    '^polyfx$': '<rootDir>/src/index.ts',
    '^polyfx/([a-z-]+)$': '<rootDir>/src/$1.ts',
  },
}

if (process.env.POLYFX_TEST_POSTGRES === '1') jest.requireActual('./postgres/suite')
else {
  process.stderr.write(
    '\nLEFT OUT: the tests of the order service on a PostgreSQL server.\n' +
      'To run them, install PostgreSQL and run: POLYFX_TEST_POSTGRES=1 npm test -- examples/service/test/postgres\n\n',
  )
  test.todo('the order service on a PostgreSQL server, which needs POLYFX_TEST_POSTGRES=1')
}

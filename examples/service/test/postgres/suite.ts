import { Cluster } from './cluster'
import { testDatabase } from './database'
import { testFaults } from './faults'
import { testRestart } from './restart'

const cluster = new Cluster()
beforeAll(() => cluster.create())
afterAll(() => cluster.remove())

testDatabase(cluster)
testFaults(cluster)
testRestart(cluster)

// A process that prints by how many bytes the live heap grows while five million lines go through `mapEffect`.
import { IO } from '@polyfx/io'
import { Stream } from '@polyfx/stream'
import { heapUsed } from '../shared'

const LINES = 5_000_000
const PER_CHUNK = 1000
const PER_SAMPLE = 250_000

async function* chunks(): AsyncGenerator<Uint8Array> {
  for (let sent = 0; sent < LINES; sent += PER_CHUNK) yield Buffer.from(`{"batch":${sent}}\n`.repeat(PER_CHUNK))
}

const samples = await IO.runPromise(
  Stream.lines(Stream.from(IO, chunks))
    .mapEffect((line) => IO.effect(async () => line.length), { concurrency: 16 })
    .zipWithIndex()
    .filter(([, index]) => (index + 1) % PER_SAMPLE === 0)
    .map(heapUsed)
    .toArray(),
)
if (samples.length !== LINES / PER_SAMPLE) throw new Error(`Some lines were lost: there are ${samples.length} samples`)
console.log(Math.max(...samples) - Number(samples[0]))

import { fork } from 'node:child_process'
import { once } from 'node:events'
import type { Sample } from './sample'

/** A process of `timing.ts` that has warmed up, and is idle until it is asked. */
export interface TimingProcess {
  /** Runs the workload for at least `ms`. Rejects if the process fails. */
  sample(ms: number): Promise<Sample>
  stop(): Promise<void>
}

/** Starts one, or gives `undefined` if the library lacks the workload. */
export async function startTiming(args: string[], env: object): Promise<TimingProcess | undefined> {
  const child = fork(new URL('timing.js', import.meta.url), args, { env: { ...process.env, ...env } })
  const exit = once(child, 'exit')
  const answer = async <A>(): Promise<A> => {
    const failure = exit.then(() => Promise.reject(new Error(`The timing of ${args.join(' ')} failed`)))
    const [message] = await Promise.race([once(child, 'message'), failure])
    return message as A
  }
  const stop = async (): Promise<void> => void (child.kill(), await exit)
  if (await answer<boolean>()) return { sample: (ms) => (child.send(ms), answer()), stop }
  await stop()
  return undefined
}

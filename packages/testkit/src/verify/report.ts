import { quote } from '@polyfx/kernel'
import type { FiberDump } from '@polyfx/runtime'
import { show, VerifyError } from '../errors'
import { areAlike, notDeterministic } from './determinism'
import { type Plan, replayOf } from './deviation'
import { addHindsight } from './hindsight'
import { placeOf } from './place'
import { preview } from './preview'
import { Recorder } from './recorder'
import { type Failure, Run, type Subject } from './run'
import { isDeviation, type StoryEvent } from './story'
import { tell } from './tell'

const MAX_STUCK = 4

/** Runs a run that failed once more, and gives the error that tells it. */
export async function reportOf<F>(subject: Subject<F>, failed: Run<F>): Promise<Error> {
  const { plan, path } = failed
  const landmarks = [...plan.flatMap(({ at, index }) => (at === 'step' ? [index] : [])), path.steps]
  // On an interpreter whose `map` is a step, noting the lines of chains would change the run.
  for (const hasChains of [true, false]) {
    const record = async (some: Plan): Promise<[Run<F>, Recorder]> => {
      const recorder = new Recorder(landmarks, hasChains)
      return [await new Run(subject, some, recorder).execute(), recorder]
    }
    // These come first, so that the last run which the user's code sees is the one that fails.
    const twins: Array<Recorder | undefined> = []
    for (const [index, { at }] of plan.entries())
      twins.push(at === 'step' ? (await record(plan.slice(0, index)))[1] : undefined)
    const [run, { events }] = await record(plan)
    if (!run.failure || !areAlike(run, failed)) continue
    for (const [index, deviation] of events.filter(isDeviation).entries()) {
      if (twins[index]) addHindsight(events, deviation, twins[index])
    }
    return verifyError(subject, run, run.failure, events)
  }
  return notDeterministic(failed, 'A run failed, and went otherwise when it was repeated')
}

function verifyError<F>({ site }: Subject<F>, { plan }: Run<F>, failure: Failure, recorded: StoryEvent[]): VerifyError {
  const events = [...recorded, ...(failure.kind === 'stuck' ? stuckEvents(failure.fibers, recorded.at(-1)) : [])]
  const [found, verdict] = wordsFor(failure)
  const how =
    plan.length === 0
      ? 'It is the plain run, in which nothing is made to go wrong.'
      : `It differs from the plain run only at ${plan.length === 1 ? 'the' : 'each'} >.`
  const [story, replay] = [tell(events), replayOf(plan)]
  const parts = [`verify found a run that ${found}. ${how}`, story, verdict, `Replay it with { replay: '${replay}' }.`]
  const message = parts.join('\n\n')
  const error = new VerifyError(message, { story, replay, ...('error' in failure && { cause: failure.error }) })
  // A test runner shows the code around the first frame.
  const first = events.find((event) => isDeviation(event) && event.place)?.place
  const frames = [...(first ? [`    at ${first.frame}`] : []), ...(site.stack?.split('\n').slice(2) ?? [])]
  error.stack = [`${error.name}: ${message}`, ...frames].join('\n')
  return error
}

/** What the run does, and the line that ends the story. */
function wordsFor(failure: Failure): [found: string, verdict: string] {
  switch (failure.kind) {
    case 'false':
      return [
        'breaks the invariant',
        `The invariant gave ${preview(failure.answer)}:${quote(failure.invariant).replace('\n  In:', '')}`,
      ]
    case 'threw':
      return ['breaks the invariant', `The invariant failed with ${withoutFrames(failure.error)}`]
    case 'reported':
      return [
        'reports an error',
        `This went to reportError, as nothing could handle it: ${withoutFrames(failure.error)}`,
      ]
    case 'stuck':
      return [failure.error.reason === 'blocked' ? 'deadlocks' : 'never ends', failure.error.message]
  }
}

/** Jest takes all that follows the first frame in a message for the stack. */
const withoutFrames = (error: unknown): string =>
  show(error)
    .replace(/\n +at .*/g, '')
    .trimEnd()

/** Where the fibers are. Those with children come last, as they mostly wait for those. */
function stuckEvents(fibers: FiberDump | undefined, last: StoryEvent | undefined): StoryEvent[] {
  const all = fibers ?? []
  const parents = new Set(all.map(({ parent }) => parent))
  const frameOf = (id: number | undefined): string | undefined => {
    const fiber = all.find((other) => other.id === id)
    return fiber && (fiber.frames[0] ?? frameOf(fiber.parent))
  }
  return [...all.filter(({ id }) => !parents.has(id)), ...all.filter(({ id }) => parents.has(id) && frameOf(id))]
    .slice(0, MAX_STUCK)
    .map(({ id, waitsOn }) => ({
      kind: 'stuck',
      time: last?.time ?? 0,
      step: last?.step ?? 0,
      actor: { name: `fiber ${id}` },
      place: placeOf(frameOf(id)),
      text: waitsOn ? `still waits on ${waitsOn}` : 'is still running',
    }))
}

import type { Eff, U } from '../erased'
import { type Form, form, type Trait, type World } from '../programs/form'
import { LARGEST_NUMBER } from '../programs/program'
import type { AnySubject, SampleEffects } from '../subject'
import { run } from './run'

const SAMPLE_WEIGHT = 3

const sampleForms = (samples: SampleEffects<U> = {}, ...traits: Trait[]): Form[] =>
  Object.entries(samples).map(([name, sample]) =>
    form(`${name}($n, log)`, ({ n, log }) => sample(n, log), SAMPLE_WEIGHT, ...traits),
  )

/** Adds the trait of a sample that, for some number, gives neither a value nor an error. */
async function probed(subject: AnySubject, sample: Form): Promise<Form> {
  for (let n = 0; n <= LARGEST_NUMBER; n++) {
    let settled = false
    const { ending } = await run(subject, (world: World): Eff => {
      const { F } = world
      const fa = F.map(sample.build({ ...world, n } as Parameters<Form['build']>[0]), () => (settled = true))
      return F.handleErrorWith(fa, (error) => ((settled = true), F.throwError(error)))
    })
    if (!settled) return { ...sample, traits: [...sample.traits, ending === 'blocked' ? 'endless' : 'exits'] }
  }
  return sample
}

/** The subject's own effects, as forms. With `probe`, which needs a `MonadError`, each is run to see how it ends. */
export function samplesOf(subject: AnySubject, probe: boolean): () => Promise<ReadonlyArray<Form>> {
  const forms = [...sampleForms(subject.effects), ...sampleForms(subject.manyValued, 'many')]
  let known: Promise<Form[]> | undefined
  return () => (known ??= Promise.all(forms.map((sample) => (probe ? probed(subject, sample) : sample))))
}

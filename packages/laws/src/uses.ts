/* What a user may do with an instance, and the laws that each such use rests on. */
import * as classes from './classes'
import type { Claim } from './equations/equation'
import { coordinationInvariants, resourceInvariants } from './equations/std'
import type { LawResult, LawSort } from './law'

interface Use {
  readonly words: string
  /** It is spoken of only if a law of one of these was checked: the instance may not even have the class. */
  readonly classNames: ReadonlyArray<string>
  /** The laws that must all have been checked. */
  readonly needs: ReadonlyArray<Claim>
  /** Further laws of which none may have failed. */
  readonly restsOn?: ReadonlyArray<Claim>
  /** The sort of failure that counts against it, whichever law shows it. Without one, a law's own sort counts. */
  readonly sort?: LawSort
}

/** The uses of an instance, in words, by what some results show of them. */
export interface Verdicts {
  readonly safeFor: string[]
  readonly unsafeFor: string[]
  readonly unchecked: string[]
  /** Whether the results hold all the laws of any one use. */
  readonly coversAUse: boolean
}

/** The class of a law, which is the first word of its name. */
export const classOf = ({ name }: { readonly name: string }): string => name.split(':')[0] as string
const upTo = (typeclass: classes.Typeclass): Claim[] => classes.lineage(typeclass).flatMap(({ claims }) => claims)
const isSafety = ({ sort }: Claim): boolean => sort === 'safety'
const isNesting = (claim: Claim): boolean => claim.mode === 'deep' && classOf(claim) !== 'Monad'
const safety = (typeclass: classes.Typeclass): Claim[] =>
  upTo(typeclass).filter((claim) => isSafety(claim) && !isNesting(claim))

function ofClass(words: string, typeclass: classes.Typeclass): Use {
  const needs = safety(typeclass).filter(({ mode }) => mode !== 'everywhere')
  const restsOn = classes.lineage(typeclass).includes(classes.async) ? safety(typeclass) : []
  return { words, classNames: typeclass.claims.slice(0, 1).map(classOf), needs, restsOn }
}

function ofStd(words: string, pick: (claim: Claim) => boolean): Use {
  const needs = [...resourceInvariants, ...coordinationInvariants].filter(pick)
  return { words, classNames: ['Concurrent', 'Queue'], needs, restsOn: safety(classes.concurrent) }
}

function uses(): Use[] {
  const all = [...upTo(classes.concurrentEffect), ...resourceInvariants, ...coordinationInvariants]
  const ofSort = (words: string, sort: LawSort): Use => {
    const needs = upTo(classes.async).filter((claim) => claim.sort === sort)
    return { words, classNames: ['Bracket'], needs, restsOn: all, sort }
  }
  return [
    ofClass('map', classes.functor),
    ofClass('ap, tupled and traverse', classes.applicative),
    ofClass('chain, fx and loops', classes.monad),
    ofClass('raising and handling errors', classes.monadError),
    {
      words: 'effects nested to any depth',
      classNames: ['Monad', 'Bracket'],
      needs: upTo(classes.bracket).filter(isNesting),
      restsOn: all.filter(isNesting),
    },
    ofClass('clean-up with bracket and guarantee', classes.bracket),
    { words: 'clean-up after a cancel', classNames: ['Bracket'], needs: safety(classes.bracket) },
    ofClass('side effects in later and defer', classes.monadDefer),
    ofClass('callbacks, Promises and timers', classes.async),
    ofClass('forks, races, timeouts and parallel work', classes.concurrent),
    ofClass('running programs', classes.effect),
    ofClass('cancelling a run from outside', classes.concurrentEffect),
    {
      words: 'Resource',
      classNames: ['Bracket', 'Resource'],
      needs: resourceInvariants.filter(isSafety),
      restsOn: [...safety(classes.bracket), ...all.filter((claim) => classOf(claim) === 'Resource' && isSafety(claim))],
    },
    ofStd('Semaphore.withPermit', (claim) => classOf(claim) === 'Semaphore' && isSafety(claim)),
    ofStd('Queue', (claim) => classOf(claim) === 'Queue'),
    ofStd('Semaphore.acquire and Resource.cancellable', (claim) => classOf(claim) !== 'Queue' && !isSafety(claim)),
    ofSort('code that counts on a cancel to drop no result', 'cancel-points'),
    ofSort("code that counts on polyfx's error names and reports", 'conventions'),
  ]
}

/** Sorts the uses by `results`. One counts as safe only if every law that it needs is among them. */
export function judgeUses(results: ReadonlyArray<LawResult>): Verdicts {
  const checked = new Set(results.flatMap((result) => [result.name, classOf(result)]))
  const failures = results.filter(({ ok }) => !ok)
  const isCovered = ({ needs }: Use): boolean => needs.every(({ name }) => checked.has(name))
  const isBroken = ({ needs, restsOn = [], sort }: Use): boolean =>
    [...needs, ...restsOn].some((claim) =>
      failures.some((failure) => failure.name === claim.name && failure.sort === (sort ?? claim.sort)),
    )
  const relevant = uses().filter(({ classNames }) => classNames.some((name) => checked.has(name)))
  const unbroken = relevant.filter((use) => !isBroken(use))
  const words = (some: Use[]): string[] => some.map((use) => use.words)
  return {
    safeFor: words(unbroken.filter(isCovered)),
    unsafeFor: words(relevant.filter(isBroken)),
    unchecked: words(unbroken.filter((use) => !isCovered(use))),
    coversAUse: relevant.some(isCovered),
  }
}

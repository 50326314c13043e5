import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Async } from 'polyfx'
import { Resource } from 'polyfx/std'

/** A new folder, which is deleted with all that it holds. */
export const tempFolder = <F>(F: Async<F>): Resource<F, string> =>
  Resource.make(
    F,
    F.effect(() => mkdtemp(join(tmpdir(), 'polyfx-notes-'))),
    (folder) => F.effect(() => rm(folder, { recursive: true, force: true })),
  )

export const hasCode = (error: unknown, codes: string[]): boolean => codes.includes(Object(error).code)

/** The result of `call`, or `undefined` if it fails with one of `codes`. */
export const unless = <A>(codes: string[], call: Promise<A>): Promise<A | undefined> =>
  call.catch((error: unknown) => (hasCode(error, codes) ? undefined : Promise.reject(error)))

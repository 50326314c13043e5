import { mkdtemp, open, rename, rm, stat, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Async, Kind } from 'polyfx'
import { Resource } from 'polyfx/std'

const remove = <F>(F: Async<F>, path: string) => F.effect(() => rm(path, { recursive: true, force: true }))

/** A new folder, which is deleted with all that it holds. */
export const tempFolder = <F>(F: Async<F>): Resource<F, string> =>
  Resource.make(
    F,
    F.effect(() => mkdtemp(join(tmpdir(), 'polyfx-notes-'))),
    (folder) => remove(F, folder),
  )

/** Keeps a second store, in this process or another, from opening `file` and overwriting the saves of the first. */
export function lock<F>(F: Async<F>, file: string): Resource<F, void> {
  const path = `${file}.lock`
  const create = F.effect(() => writeFile(path, '', { flag: 'wx' }))
  const explained = F.mapError(create, (cause) =>
    Object(cause).code === 'EEXIST'
      ? new Error(`${file} is in use. If no other program has it open, delete ${path}.`, { cause })
      : cause,
  )
  return Resource.make(F, explained, () => remove(F, path))
}

/** Replaces the text of `file`. A reader, or a crash, finds the old text or the new, never a part. */
export const replaceFile = <F>(F: Async<F>, file: string, text: string): Kind<F, void> =>
  // A cancel does not stop a write that Node has begun, so it must wait for the whole of this.
  F.uncancellable(() =>
    F.fx(function* ($) {
      const draft = `${file}.draft`
      const { mode } = yield* $(F.effect(() => stat(file)))
      yield* $.guarantee(F.effect(() => rm(draft, { force: true })))
      const opening = F.effect(() => open(draft, 'w', mode))
      yield* $(
        Resource.fromDisposable(F, opening).use((handle) =>
          F.effect(async () => {
            await handle.chmod(mode)
            await handle.writeFile(text)
            await handle.sync()
          }),
        ),
      )
      yield* $(F.effect(() => rename(draft, file)))
    }),
  )

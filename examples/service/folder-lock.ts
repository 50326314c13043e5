import { mkdir, open } from 'node:fs/promises'
import { join } from 'node:path'
import type { Async } from 'polyfx'
import { Resource } from 'polyfx/std'

/**
 * Makes the folder if need be, and fails if someone else holds it. The lock is the operating system's, and ends with
 * its process however that dies. Its file stays: were it deleted, two services could each lock a file of that name.
 */
export function lockFolder<F>(F: Async<F>, folder: string): Resource<F, void> {
  const openFile = F.effect(async () => {
    await mkdir(folder, { recursive: true })
    return open(join(folder, 'service.lock'), 'a')
  })
  const lock = (fd: number) =>
    F.effect(async () => {
      // A native module, so it is loaded only where a folder is used.
      const { tryLock } = await import('fs-native-extensions')
      if (!tryLock(fd)) throw new Error(`The data folder ${folder} is in use by another service`)
    })
  return Resource.make(F, openFile, (file) => F.effect(() => file.close())).chain(({ fd }) =>
    Resource.make(F, lock(fd), () => F.unit),
  )
}

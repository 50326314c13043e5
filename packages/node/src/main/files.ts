import { isReaderGone } from './output'

/** Whether a file is seen to be in use. Only Node tells. */
export const isUsingFile = (): boolean =>
  process.getActiveResourcesInfo?.().some((type) => type.startsWith('FSReq')) ?? false

/**
 * Call it as the program ends. The result tells the error of a write that the program began from that of a leftover,
 * which finds its descriptor closed, its peer gone, or its folder removed.
 */
export function lostWriteTest(): (error: unknown) => boolean {
  const mayBeUsingFile = isUsingFile() || Boolean(process.versions.bun ?? process.versions.deno)
  return (error) => {
    const { code, syscall, path } = Object(error) as NodeJS.ErrnoException
    if (syscall === undefined || code === 'EBADF' || isReaderGone(error)) return false
    return syscall === 'write' || (mayBeUsingFile && path !== undefined)
  }
}

import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { THREAD_SOURCE } from './thread-source'

const NAME = 'polyfx-thread.cjs'

/** Piscina runs only files. The build leaves one beside this code; in a bundle, a temporary one stands in for it. */
export class ThreadFile {
  private folder: string | undefined = undefined

  /** The path of the file, which is written again if the system has swept it away. */
  locate(): string {
    if (typeof __dirname === 'string' && existsSync(join(__dirname, NAME))) return join(__dirname, NAME)
    if (!this.folder || !existsSync(join(this.folder, NAME))) {
      this.folder = mkdtempSync(join(tmpdir(), 'polyfx-'))
      writeFileSync(join(this.folder, NAME), THREAD_SOURCE)
    }
    return join(this.folder, NAME)
  }

  remove(): void {
    if (this.folder) rmSync(this.folder, { recursive: true, force: true })
  }
}

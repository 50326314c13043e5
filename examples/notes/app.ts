import type { Async } from 'polyfx'
import type { ResourceModules } from 'polyfx/std'
import { type Authors, liveAuthors } from './modules/authors'
import { type Editor, liveEditor } from './modules/editor'
import { type Files, liveFiles } from './modules/files'
import { consoleLogger, type Logger } from './modules/logger'
import { liveTags, type Tags } from './modules/tags'
import { diskStore } from './store/disk'
import { withHook } from './store/operations'
import type { Store } from './store/store'
import { sampleCopy } from './store/sample'

/** Every module of the service. */
export interface App<F> {
  readonly F: Async<F>
  readonly verbose: boolean
  readonly tagLimit: number
  readonly file: string
  readonly logger: Logger<F>
  readonly store: Store<F>
  readonly authors: Authors<F>
  readonly files: Files<F>
  readonly tags: Tags
  readonly editor: Editor<F>
}

export interface Settings {
  /** The notebook to open. The default is a copy of the sample, in a temporary folder. */
  readonly file?: string | undefined
  readonly verbose?: boolean | undefined
}

/** The live modules, in no particular order. `wire.resource` opens `file` before `store`, and closes it after. */
export const liveModules = <F>(F: Async<F>, { file, verbose = false }: Settings = {}): ResourceModules<F, App<F>> => ({
  editor: liveEditor,
  authors: liveAuthors,
  files: liveFiles,
  tags: liveTags,
  logger: consoleLogger,
  store: ({ file, logger }) =>
    diskStore(F, file).map((store) => withHook(F, store, ({ _tag }) => logger.debug(`store: ${_tag}`))),
  file: () => file ?? sampleCopy(F),
  tagLimit: () => 5,
  verbose: () => verbose,
  F: () => F,
})

/* Sources are told apart by their shape, as this package runs where Node's classes do not exist. */

/** The parts of Node's `EventEmitter` that are used here. */
export interface NodeEmitter {
  on(event: string, listener: (value: unknown) => void): unknown
  off(event: string, listener: (value: unknown) => void): unknown
  listenerCount(event: string): number
}

/** The parts of Node's `Readable` that are used here. Look-alikes from npm lack the optional ones. */
export interface NodeReadable extends NodeEmitter, AsyncIterable<unknown> {
  read(): unknown
  destroy(): void
  iterator?(options: { destroyOnReturn: boolean }): AsyncIterator<unknown>
  readonly destroyed: boolean
  readonly closed?: boolean
  readonly errored?: Error | null
  readonly aborted?: boolean
  readonly readableDidRead?: boolean
  readonly readableEnded?: boolean
  readonly readableFlowing?: boolean | null
  readonly readableLength?: number
  readonly method?: unknown
  readonly socket?: unknown
}

/** The parts of an interface of `node:readline` that are used here. */
export interface Readline extends NodeEmitter, AsyncIterable<unknown> {
  readonly closed?: boolean
}

/** The parts of a `Dir` of `node:fs` that are used here. */
export interface Directory extends AsyncIterable<unknown> {
  close(): Promise<void>
}

const has = (value: unknown, method: PropertyKey): boolean =>
  typeof (value as Record<PropertyKey, unknown> | null | undefined)?.[method] === 'function'

/** Whether `value` can be walked with `for of`. */
export const isIterable = (value: unknown): value is Iterable<unknown> => Symbol.iterator in Object(value)

/** Whether `value` is a web stream. */
export const isWebStream = (value: unknown): value is ReadableStream<unknown> => has(value, 'getReader')

/** Whether `value` is an async iterable, or a web stream, which not every browser can iterate. */
export const isAsyncSource = (value: unknown): boolean => has(value, Symbol.asyncIterator) || isWebStream(value)

/** Whether an async source is a Node stream. */
export const isNodeStream = (value: unknown): value is NodeReadable => has(value, 'pipe') && has(value, 'destroy')

/** Whether an async source is an interface of `node:readline`. */
export const isReadline = (value: unknown): value is Readline => has(value, 'question') && has(value, 'setPrompt')

/** Whether an async source is a directory from `opendir`. */
export const isDirectory = (value: unknown): value is Directory => has(value, 'readSync') && has(value, 'closeSync')

/** Whether a second reading of `value` would not begin again. */
export const isOneShot = (value: unknown): boolean => has(value, 'next') || isWebStream(value) || isNodeStream(value)

/** Whether `stream` has a writable side with a life of its own, as a socket has and a `Transform` has not. */
export const isTwoWay = (stream: NodeReadable): boolean => has(stream, 'write') && !has(stream, '_transform')

/** Whether `stream` is a request that an HTTP/2 server received. */
export const isHttp2Request = (stream: NodeReadable): boolean => typeof stream.method === 'string' && 'stream' in stream

/** Whether `stream` is a request that an HTTP/1 server received. To `destroy` one closes its connection too. */
export const isHttp1Request = (stream: NodeReadable): boolean =>
  typeof stream.method === 'string' && !isHttp2Request(stream) && Boolean(stream.socket)

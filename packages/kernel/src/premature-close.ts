const CODE = 'ERR_STREAM_PREMATURE_CLOSE'

/** The error that Node gives for a stream that closed before it had finished. */
export const prematureClose = (): Error => Object.assign(new Error('Premature close'), { code: CODE })

/** Whether `error` says only that a stream closed before it had finished. */
export const isPrematureClose = (error: unknown): boolean => Object(error).code === CODE

import type { Async, Kind } from 'polyfx'
import type { Estimate, Sample } from '../statistics'

/** Runs the computation on a Web Worker of its own, which is terminated however this ends. */
export const estimateOnWorker = <F>(F: Async<F>, sample: Sample): Kind<F, Estimate> =>
  F.bracket(
    F.later(() => new Worker('worker.js', { type: 'module' })),
    (worker) =>
      F.async<Estimate>((callback) => {
        worker.onmessage = ({ data }: MessageEvent<Estimate>) => callback({ _tag: 'Right', right: data })
        worker.onerror = (event) => {
          event.preventDefault()
          callback({ _tag: 'Left', left: new Error(event.message || 'The worker could not be loaded') })
        }
        worker.postMessage(sample)
      }),
    (worker) => F.later(() => worker.terminate()),
  )

import { estimateMean, type Sample } from '../statistics'

self.onmessage = ({ data }: MessageEvent<Sample>) => self.postMessage(estimateMean(data))

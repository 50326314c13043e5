/** The URI of `ObservableK`. */
export const URI = 'polyfx/Observable'

/** The URI of `ObservableK`. */
export type URI = typeof URI

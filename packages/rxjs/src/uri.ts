/** The name of `ObservableK` at run time. */
export const URI = 'polyfx/Observable'

/** The name of `ObservableK` in types, for where a type asks for an `F`, as in `Kind<URI, A>`. */
export type URI = typeof URI

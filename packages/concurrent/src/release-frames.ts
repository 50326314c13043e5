/** For an error that will be kept. Until its stack is first read, it holds on to all that its frames can reach. */
export function releaseFrames(error: unknown): void {
  try {
    void (error as Error).stack
  } catch {
    // It is no error object, and has no frames.
  }
}

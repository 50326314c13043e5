/**
 * Reads the frames in some text as the `// at name` comments on the lines of `source` that they point to. A frame in
 * that file with no such comment is left out, and so is one in test/support or the example interpreter. Any other is given whole.
 */
export const marksIn = (source: string, file: string) => (text: string) =>
  text.split('\n').flatMap((frame) => {
    const [, path, line] = /^ +at (?:.* \()?(.*):(\d+):\d+\)?$/.exec(frame) ?? []
    if (path === undefined || /test.support|examples.interpreter/.test(path)) return []
    if (path !== file) return [frame]
    return /\/\/ at (\w+)$/.exec(source.split('\n')[Number(line) - 1]!)?.[1] ?? []
  })

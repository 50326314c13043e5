import { statSync } from 'node:fs'
import { delimiter, join } from 'node:path'

const names = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe']

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile()
  } catch {
    return false
  }
}

/** The browser that CHROME_PATH names, or else the first on PATH. Throws if one was asked for and is not there. */
export function findChromium({
  CHROME_PATH,
  PATH = '',
  POLYFX_REQUIRE_BROWSER,
}: NodeJS.ProcessEnv): string | undefined {
  if (CHROME_PATH && !isFile(CHROME_PATH)) throw new Error(`CHROME_PATH is ${CHROME_PATH}, which is not a file`)
  const found =
    CHROME_PATH ||
    PATH.split(delimiter)
      .flatMap((folder) => names.map((name) => join(folder, name)))
      .find(isFile)
  if (!found && POLYFX_REQUIRE_BROWSER === '1') {
    throw new Error('POLYFX_REQUIRE_BROWSER is 1, but there is no Chromium on PATH, and CHROME_PATH is not set')
  }
  return found
}

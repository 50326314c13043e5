const HIDDEN = '***'

/** Hiding every `1` because a URL has `page=1` would leave nothing to read. */
const SHORTEST_SECRET = 4

/** How much text is searched for an excerpt. It is far more than is shown, so that secrets are seen whole. */
const SEARCHED = 16_384

const SECRET_NAME = /token|secret|passw|passphrase|pwd|credential|authoriz|^auth$|cookie|session|jwt|signature|key$/i

/** Any other request header may be a credential, under whatever name. */
const PUBLIC_HEADER = /^(accept|accept-.*|content-.*|user-agent|cache-control|if-.*|range|.*-version)$/

const URL_USER = /(?<=\/\/)[^\s/?#]*@/g
const PAIR_VALUE = /(?<=(?:^|[?&;#])[\w.%[\]-]{1,64}=)[^\s&#"'<>]+/g
const JSON_MEMBER = /"([\w-]{1,64})"\s*:\s*"((?:[^"\\]|\\.)*)/g

/** Control characters, and those that reorder text or break lines. They could take over a terminal or forge a log. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu

/** Whether a field of this name is likely to hold a credential. */
export const isSecretName = (name: string): boolean => SECRET_NAME.test(name)

/** `url` with no user, password, query values or fragment. */
export function redactUrl(url: URL): string {
  if (url.host === '') return `${url.protocol}${HIDDEN}`
  const query = pairsOf(url.search.slice(1), '&').map(([name]) => (name ? `${name}=${HIDDEN}` : HIDDEN))
  return `${url.protocol}//${url.host}${url.pathname}${query.length > 0 ? '?' : ''}${query.join('&')}`
}

/** What may be a credential in an exchange, in each spelling that a server might send it back in. */
export function secretsOf(url: URL, headers: Iterable<readonly [string, string]>): string[] {
  const found = pairsOf(url.search.slice(1), '&').map(([, value]) => value)
  found.push(url.hash.slice(1), ...url.searchParams.values())
  for (const [name, value] of headers) {
    if (PUBLIC_HEADER.test(name)) continue
    const [scheme = '', credential = ''] = value.split(/\s+/)
    found.push(value, credential, ...pairsOf(value, ';').map(([, part]) => part))
    if (/^basic$/i.test(scheme)) found.push(...basicCredentials(credential))
  }
  return found.flatMap((secret) => {
    const inJson = JSON.stringify(secret).slice(1, -1)
    return [secret, inJson, inJson.replaceAll('/', '\\/'), new URLSearchParams({ s: secret }).toString().slice(2)]
  })
}

/** The start of text from outside, on one printable line, without `secrets` or what looks like a credential. */
export function excerpt(text: string, length: number, secrets: ReadonlyArray<string>): string {
  let safe = text.slice(0, SEARCHED)
  const longestFirst = secrets.filter((secret) => secret.length >= SHORTEST_SECRET).sort((a, b) => b.length - a.length)
  for (const secret of longestFirst) safe = safe.replaceAll(secret, HIDDEN)
  for (const secret of longestFirst) safe = hideCutOff(safe, secret)
  safe = safe
    .replace(URL_USER, `${HIDDEN}@`)
    .replace(PAIR_VALUE, HIDDEN)
    .replace(JSON_MEMBER, (member, name: string) => (isSecretName(name) ? `"${name}":"${HIDDEN}` : member))
  return shorten(printable(safe.replace(/[\t\r\n]\s*/g, ' ')), length)
}

/** `text` with escapes in place of the characters that a terminal would act on or not show. */
export const printable = (text: string): string =>
  text.replace(UNPRINTABLE, (char) => `\\u${char.codePointAt(0)?.toString(16).padStart(4, '0')}`)

/** `text`, cut to `length` with an ellipsis. */
export const shorten = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length).replace(/[\ud800-\udbff]$/, '')}…` : text

/** Text that was cut short may end in the middle of a secret. */
function hideCutOff(text: string, secret: string): string {
  for (let length = Math.min(secret.length, text.length); length >= SHORTEST_SECRET; length--) {
    if (text.endsWith(secret.slice(0, length))) return text.slice(0, -length) + HIDDEN
  }
  return text
}

/** Splits `a=1&b=2`. A part with no value, such as a bare token or padded Base64, is a value with no name. */
const pairsOf = (text: string, separator: string): Array<[name: string, value: string]> =>
  text
    .split(separator)
    .filter(Boolean)
    .map((part) => {
      const [, name = '', value = part] = /^([^=]*)=([^=].*)$/.exec(part) ?? []
      return [name, value]
    })

function basicCredentials(base64: string): string[] {
  try {
    const [user = '', ...password] = atob(base64).split(':')
    return [user, password.join(':')]
  } catch {
    return []
  }
}

/**
 * Throws unless the optional peer `name` is at version `oldest` or later. The manifests accept any version, so that
 * installing never fails over a package that the project may not use with polyfx.
 *
 * `found` is the version that the peer exports, of which the major number counts. For a peer that exports none, it
 * says whether something that came with `oldest` is there. No file is read, so this works in a bundle too.
 */
export function requirePeer(where: string, name: string, oldest: string, found: string | boolean): void {
  const major = parseInt(oldest)
  if (typeof found === 'string' ? parseInt(found) >= major : found) return
  const installed = typeof found === 'string' ? found : 'an older one'
  throw new Error(
    `${where} needs ${name} ${oldest} or later, but ${installed} is installed. Run \`npm install ${name}@${major}\`.`,
  )
}

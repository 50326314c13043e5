import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { type Manifest, readJson, root, workspaces } from './workspaces'

const polyfx: Manifest = readJson('package.json')
const pinned = (names: string[]) => Object.fromEntries(names.map((name) => [name, polyfx.version]))
const isOurs = (name: string) => name.startsWith('@polyfx/')

function packagesImportedBy(folder: string): string[] {
  const src = join(root, folder, 'src')
  const names = readdirSync(src, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .flatMap((file) => ts.preProcessFile(readFileSync(join(src, file), 'utf8'), true, true).importedFiles)
    .filter(({ fileName }) => !/^(\.|node:)/.test(fileName))
    .map(({ fileName }) => /^(@[^/]+\/)?[^/]+/.exec(fileName)![0])
  return [...new Set(names)].sort()
}

describe.each(workspaces)('$folder', ({ folder, manifest }) => {
  const imported = packagesImportedBy(folder)
  const peers = imported.filter((name) => !isOurs(name))

  it('depends on exactly the packages that it imports, at the shared version', () => {
    expect(manifest.version).toBe(polyfx.version)
    expect(manifest.dependencies ?? {}).toEqual(pinned(imported.filter(isOurs)))
  })

  it('has exactly the peers that it imports, on the same terms as polyfx', () => {
    expect(Object.keys(manifest.peerDependencies ?? {}).sort()).toEqual(peers)
    expect(polyfx.peerDependencies).toMatchObject(manifest.peerDependencies ?? {})
    const optional = peers.filter((name) => polyfx.peerDependenciesMeta?.[name]?.optional)
    expect(manifest.peerDependenciesMeta ?? {}).toEqual(
      Object.fromEntries(optional.map((n) => [n, { optional: true }])),
    )
  })

  it('has a README', () => expect(existsSync(join(root, folder, 'README.md'))).toBe(true))
})

describe('polyfx', () => {
  const names = workspaces.map(({ manifest }) => manifest.name).sort()

  it('pins and bundles every published workspace and nothing else, and imports all but the kernel', () => {
    expect(packagesImportedBy('.')).toEqual(names.filter((name) => name !== '@polyfx/kernel'))
    expect(polyfx.dependencies).toEqual(pinned(names))
    expect(polyfx.bundleDependencies).toEqual(names)
  })

  it('has the peers of its workspaces', () => {
    expect(polyfx.peerDependencies).toEqual(Object.assign({}, ...workspaces.map((w) => w.manifest.peerDependencies)))
  })

  it('has the version that Lerna has', () => expect(readJson('lerna.json').version).toBe(polyfx.version))

  it('names no registry in its lock file', () => {
    const locked: { resolved?: string }[] = Object.values(readJson('package-lock.json').packages)
    expect(locked.filter(({ resolved }) => resolved?.includes('://'))).toEqual([])
  })
})

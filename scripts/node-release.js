import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { delimiter, join } from 'node:path'

const CACHE = process.env.MILLRACE_CACHE ?? join(homedir(), '.cache', 'millrace')
/** The driver for Node 22 and later, which an install on Node 20 leaves out. */
export const SQLITE = 'better-sqlite3-13'

/** Installs a release of Node and that driver on first use. In `env`, `node` is that release. */
export function nodeRelease(version) {
  const { optionalDependencies } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'))
  const dependencies = { node: version, [SQLITE]: optionalDependencies[SQLITE] }
  const manifest = JSON.stringify({
    private: true,
    dependencies,
    allowScripts: { node: true, 'better-sqlite3': false },
  })
  const folder = join(CACHE, `node-${version}`)
  const [modules, installed] = [join(folder, 'node_modules'), join(folder, 'installed')]
  if (!existsSync(installed) || readFileSync(installed, 'utf8') !== manifest) {
    console.error(`Installing Node ${version} in ${folder}.`)
    mkdirSync(folder, { recursive: true })
    writeFileSync(join(folder, 'package.json'), manifest)
    execFileSync('npm', ['install', '--loglevel=error', '--prefix', folder], { cwd: folder, stdio: ['ignore', 2, 2] })
    writeFileSync(installed, manifest)
  }
  return { modules, env: { ...process.env, PATH: join(modules, '.bin') + delimiter + process.env.PATH } }
}

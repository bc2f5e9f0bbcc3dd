import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { delimiter, join } from 'node:path'

const CACHE = process.env.MILLRACE_CACHE ?? join(homedir(), '.cache', 'millrace')

/** Installs a release of Node, with a better-sqlite3 for it, on first use. In `env`, `node` is that release. */
export function nodeRelease(version) {
  const { dependencies } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'))
  const sqlite = dependencies['better-sqlite3']
  const folder = join(CACHE, `node-${version}-sqlite-${sqlite}`)
  const modules = join(folder, 'node_modules')
  const env = { ...process.env, PATH: join(modules, '.bin') + delimiter + process.env.PATH }
  const done = join(folder, 'installed')
  if (existsSync(done)) return { modules, env }

  console.error(`Installing Node ${version} in ${folder}.`)
  mkdirSync(folder, { recursive: true })
  const manifest = {
    private: true,
    dependencies: { node: version, 'better-sqlite3': sqlite },
    allowScripts: { node: true, 'better-sqlite3': true },
  }
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest))
  const npm = (args, env) =>
    execFileSync('npm', [...args, '--prefix', folder], { cwd: folder, env, stdio: ['ignore', 2, 2] })
  npm(['install', '--ignore-scripts'])
  npm(['rebuild', 'node'])
  const system = process.platform === 'darwin' && process.arch === 'arm64' ? 'bin-darwin' : process.platform
  const headers = join(modules, 'node', 'node_modules', `node-${system}-${process.arch}`)
  // If it has to be compiled: without optimizing, that takes a quarter of the time.
  npm(['rebuild', 'better-sqlite3'], { ...env, npm_config_nodedir: headers, CFLAGS: '-O0', CXXFLAGS: '-O0' })
  writeFileSync(done, '')
  return { modules, env }
}

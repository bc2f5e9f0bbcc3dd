// Installs and builds if that is needed. It reads no input and writes only to standard error, so it can stand in a pipe.
import { spawnSync } from 'node:child_process'
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'

const SOURCES = ['src', 'sources', 'sinks', 'checkpoints']

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0

function run(command) {
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] })
  if (status !== 0) process.exit(status ?? 1)
}

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  console.error('Installing dependencies. If better-sqlite3 has to be compiled, this takes about two minutes.')
  run('npm ci --include=dev')
}

const inputs = SOURCES.flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
const builtAt = changedAt('dist/types/src/index.d.ts')
if ([...inputs, 'package.json', 'scripts/build.js'].some((file) => changedAt(file) > builtAt))
  run('node scripts/build.js')

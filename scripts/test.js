// Runs every test, or the files and folders given as arguments. Node 20 cannot find TypeScript tests by itself.
import { spawnSync } from 'node:child_process'
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'

const given = process.argv.slice(2)
const flags = given.filter((arg) => arg.startsWith('-'))
const paths = given.filter((arg) => !arg.startsWith('-'))
const testsIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith('.test.ts'))
    .map((file) => join(folder, file))
const files = (paths.length > 0 ? paths : ['test']).flatMap((path) =>
  statSync(path).isDirectory() ? testsIn(path) : path,
)

const args = [
  '--import',
  'tsx',
  '--test',
  '--test-reporter=spec',
  '--test-concurrency=2',
  '--test-timeout=600000',
  ...flags,
  ...files,
]
process.exit(spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1)

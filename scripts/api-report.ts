// Writes down everything that Millrace promises, from the built package. With --check it only compares.
import { spawnSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { commands } from './api-report/commands.js'
import { connectorOptions, settings } from './api-report/configuration.js'
import { daemonSurface } from './api-report/daemon.js'
import { declarations } from './api-report/declarations.js'

const REPORT = 'api-report.txt'
const HEADER = `Millrace's public interface. \`npm run api-report\` rewrites this file, and CI fails if that changes it.
A line that goes or changes may break a program. A declaration that no entry point exports only describes the types of
those that are exported, and may change with them.`

const { exported, declared } = declarations()
const { routes, metrics } = await daemonSurface()
const sections = {
  Commands: commands(),
  Routes: routes,
  Metrics: metrics,
  Settings: settings(),
  'Options of sources and sinks': await connectorOptions(),
  Exports: exported,
  Declarations: declared,
}
const parts = Object.entries(sections).map(([title, lines]) => `# ${title}\n\n${lines.join('\n')}`)
const report = `${[HEADER, ...parts].join('\n\n')}\n`

if (!process.argv.includes('--check')) writeFileSync(REPORT, report)
else if (readFileSync(REPORT, 'utf8') !== report) {
  spawnSync('diff', ['-u', REPORT, '-'], { input: report, stdio: ['pipe', 2, 2] })
  console.error('The public interface has changed. If that is meant, run `npm run api-report` and commit the result.')
  process.exitCode = 1
}

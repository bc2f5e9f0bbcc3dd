import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { scratch } from './scratch.js'
import { until } from './until.js'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))

/** A real process, which is killed when the test ends. */
export class Child {
  stdout = ''
  stderr = ''
  process
  /** Resolves to `{ code, signal }` once all its output has been read. */
  exited
  #hasExited = false

  constructor(t, command, args, options = {}) {
    this.process = spawn(command, args, { cwd: ROOT, ...options })
    this.process.stdin?.on('error', () => {})
    for (const name of ['stdout', 'stderr']) {
      this.process[name]?.setEncoding('utf8').on('data', (text) => {
        this[name] += text
      })
    }
    this.exited = once(this.process, 'close').then(([code, signal]) => {
      this.#hasExited = true
      return { code, signal }
    })
    t.after(() => this.kill())
  }

  /** Waits until a stream holds the text or matches the pattern. */
  prints(expected, stream = 'stdout') {
    const describe = () => `${expected} on ${stream}\nstdout: ${this.stdout}\nstderr: ${this.stderr}`
    return until(() => {
      const found = typeof expected === 'string' ? this[stream].includes(expected) : expected.exec(this[stream])
      if (!found && this.#hasExited) throw new Error(`The process ended without ${describe()}`)
      return found
    }, describe)
  }

  kill(signal = 'SIGKILL') {
    this.process.kill(signal)
    return this.exited
  }
}

/** Starts the built command line. */
export function millrace(t, args, options = {}) {
  return new Child(t, process.execPath, [join(ROOT, 'dist/cli.js'), ...args.map(String)], options)
}

/** Saves a program outside the project, and returns its path. */
export function program(source, name = 'app.ts') {
  const path = join(scratch(), name)
  writeFileSync(path, source)
  return path
}

/** The `skip` option for a test that needs these programs. In CI a missing one is a failure. */
export function skipWithout(...commands) {
  const missing = commands.filter((command) => spawnSync('sh', ['-c', 'command -v "$0"', command]).status !== 0)
  if (missing.length === 0) return false
  const reason = `${missing.join(' and ')} must be installed for this test`
  if (process.env.CI) throw new Error(reason)
  console.error(`SKIPPED: ${reason}`)
  return reason
}

import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { sparkPython } from '../../scripts/spark.js'

/** Linux counts CPU time in hundredths of a second, and memory in pages. */
const TICK_MS = 10
const PAGE_MB = 4096 / 2 ** 20

export interface Launch {
  readonly command: readonly string[]
  readonly env?: NodeJS.ProcessEnv
}

export const millrace = (program: string, ...args: string[]): Launch => ({
  command: [process.execPath, 'dist/cli.js', 'run', `bench/programs/${program}`, ...args],
})

export function spark(program: string, ...args: string[]): Launch {
  const { python, env } = sparkPython()
  return { command: [python, `bench/programs/${program}`, ...args], env }
}

/** An engine under measurement. It gets a session of its own, so that the processes it starts are counted with it. */
export class Contender {
  readonly startedAt = performance.now()
  readonly #child: ChildProcess
  readonly #lines: AsyncIterator<string>
  readonly #exited: Promise<unknown>
  #log = ''

  constructor({ command: [file, ...args], env }: Launch) {
    this.#child = spawn(file!, args, { env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] })
    this.#exited = once(this.#child, 'exit')
    this.#lines = createInterface(this.#child.stdout!)[Symbol.asyncIterator]()
    this.#child.stderr!.on('data', (text) => {
      this.#log = (this.#log + text).slice(-4000)
    })
  }

  /** The next line that it prints. */
  async nextLine(): Promise<string> {
    const { done, value } = await this.#lines.next()
    if (done) throw new Error(`${this.#child.spawnargs.join(' ')} ended early:\n${this.#log}`)
    return value
  }

  /** The CPU time so far and the resident memory now, over all of its processes. */
  usage(): { cpuMs: number; residentMb: number } {
    const total = { cpuMs: 0, residentMb: 0 }
    for (const pid of readdirSync('/proc').filter((name) => /^\d+$/.test(name))) {
      const fields = statOf(pid)
      if (fields[3] !== this.#child.pid) continue
      total.cpuMs += (fields[11]! + fields[12]!) * TICK_MS
      // Between its fork and its exec, a child shows its parent's memory as its own.
      const isFork = statOf(String(fields[1]))[20] === fields[20]
      if (!isFork) total.residentMb += fields[21]! * PAGE_MB
    }
    return total
  }

  /** Samples memory until `work` is done, and gives its result with the peak. */
  async withPeakMemory<T>(work: Promise<T>): Promise<{ result: T; peakMb: number }> {
    let peakMb = 0
    const sample = () => {
      peakMb = Math.max(peakMb, this.usage().residentMb)
    }
    const timer = setInterval(sample, 100)
    try {
      const result = await work
      sample()
      return { result, peakMb }
    } finally {
      clearInterval(timer)
    }
  }

  async kill(): Promise<void> {
    if (this.#child.exitCode === null && this.#child.signalCode === null) process.kill(-this.#child.pid!, 'SIGKILL')
    await this.#exited
  }
}

/** The fields of /proc/<pid>/stat after the command's name, or none if the process has gone. */
function statOf(pid: string): number[] {
  try {
    const text = readFileSync(`/proc/${pid}/stat`, 'utf8')
    return text
      .slice(text.lastIndexOf(')') + 2)
      .split(' ')
      .map(Number)
  } catch {
    return []
  }
}

export async function withScratch<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'millrace-bench-'))
  try {
    return await work(folder)
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}

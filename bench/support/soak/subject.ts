import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'

const PATIENCE_MS = 120_000

export interface Footprint {
  readonly residentMb: number
  readonly descriptors: number
  readonly checkpointMb: number
}

/** The daemon under test, through all its lives. */
export class Subject {
  /** Of the current life, while it is ready. */
  url: string | undefined
  #child: ChildProcess | undefined
  #exited: Promise<unknown[]> = Promise.resolve([])
  #log = ''

  constructor(
    private readonly args: readonly string[],
    private readonly folder: string,
  ) {}

  async start(): Promise<string> {
    const command = ['dist/cli.js', 'serve', '--port', '0', 'bench/programs/soak.ts', ...this.args, this.folder]
    this.#child = spawn(process.execPath, command, {
      stdio: ['ignore', 'ignore', 'pipe'],
    })
    this.#exited = once(this.#child, 'close')
    let url: string | undefined
    this.#log = ''
    this.#child.stderr!.on('data', (text) => {
      url ??= /"url":"(.+?)"/.exec(this.#log + text)?.[1]
      this.#log = (this.#log + text).slice(-4000)
    })
    await this.until(
      'it to be ready',
      async () => url !== undefined && (await fetch(`${url}/readyz`).catch(() => undefined))?.ok === true,
    )
    this.url = url
    return url!
  }

  /** Resolves to the exit code. */
  async end(signal: NodeJS.Signals): Promise<unknown> {
    this.url = undefined
    this.#child?.kill(signal)
    return (await this.#exited)[0]
  }

  /** Fails if the daemon exits, or takes very long. */
  async until(what: string, check: () => boolean | Promise<boolean>, patienceMs = PATIENCE_MS): Promise<void> {
    for (const giveUpAt = performance.now() + patienceMs; !(await check()); await setTimeout(50)) {
      const hasExited = this.#child!.exitCode !== null || this.#child!.signalCode !== null
      if (hasExited || performance.now() > giveUpAt)
        throw new Error(`Gave up waiting for ${what}. The daemon's log ends:\n${this.#log}`)
    }
  }

  footprint(): Footprint {
    const proc = `/proc/${this.#child!.pid}`
    const sizes = readdirSync(this.folder, { recursive: true, encoding: 'utf8' }).map(
      (file) => statSync(join(this.folder, file), { throwIfNoEntry: false })?.size ?? 0,
    )
    return {
      residentMb: Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`${proc}/status`, 'utf8'))![1]) / 1024,
      descriptors: readdirSync(`${proc}/fd`).length,
      checkpointMb: sizes.reduce((sum, size) => sum + size, 0) / 2 ** 20,
    }
  }
}

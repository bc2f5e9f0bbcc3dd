import { messageOf } from '../../common/errors.js'
import { log } from '../../common/log.js'
import { TASKS_PER_THREAD, Thread } from './thread.js'

/** Starting a worker and warming it up costs about as much as this much input. */
const BYTES_PER_START = 16 * 2 ** 20
const IDLE_MS = 30_000

/** The process's worker threads. They start one by one as backlog builds up, and end when there has been none for a while. */
class Pool {
  /** How many splits workers have done. */
  splitsDone = 0
  #threads: Thread[] = []
  #unsharedBytes = 0
  #isBroken = false
  #idleTimer: NodeJS.Timeout | undefined

  /** The threads that can take tasks, among the first `most`. */
  ready(most: number): Thread[] {
    return this.#threads.slice(0, most).filter((thread) => thread.isReady)
  }

  /** The least loaded thread, if it has room. */
  pick(most: number): Thread | undefined {
    const [thread] = this.ready(most).sort((a, b) => a.load - b.load)
    this.#keepAlive()
    return thread && thread.load < TASKS_PER_THREAD ? thread : undefined
  }

  /** Hears of input that waited, and that no worker was free to take. */
  noteUnshared(bytes: number, most: number): void {
    this.#keepAlive()
    if (this.#threads.some((thread) => !thread.isReady)) return
    this.#unsharedBytes += bytes
    if (this.#unsharedBytes >= BYTES_PER_START) this.grow(Math.min(this.#threads.length + 1, most))
  }

  /** Starts threads until there are `count`. */
  grow(count: number): readonly Thread[] {
    this.#unsharedBytes = 0
    try {
      while (!this.#isBroken && this.#threads.length < count)
        this.#threads.push(new Thread((error) => this.#fail(error)))
    } catch (error) {
      this.#fail(error)
    }
    return this.#threads
  }

  async end(): Promise<void> {
    this.#unsharedBytes = 0
    await Promise.all(this.#threads.splice(0).map((thread) => thread.end()))
  }

  #keepAlive(): void {
    this.#idleTimer ??= setTimeout(() => this.end(), IDLE_MS).unref()
    this.#idleTimer.refresh()
  }

  #fail(error: unknown): void {
    if (!this.#isBroken) log.warn(`A worker thread failed, so queries go on with one thread: ${messageOf(error)}`)
    this.#isBroken = true
  }
}

export const pool = new Pool()

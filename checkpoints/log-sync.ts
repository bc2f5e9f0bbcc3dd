import { closeSync, fdatasync, fdatasyncSync, openSync } from 'node:fs'
import type { Database } from 'better-sqlite3'

/** Work that comes this often is so short that handing its sync to another thread costs more than it hides. */
const RAPID_MS = 5

/**
 * Syncs the write-ahead log after a transaction, which is all that `synchronous = FULL` adds to `NORMAL`. Done here, it
 * can go on beside the main thread.
 */
export class LogSync {
  /** Linux reports a failed write once to each descriptor, so syncs that may overlap cannot share one. */
  readonly #foreground: number
  readonly #background: number
  #pending: Promise<void> | undefined
  #lastRequestAt = -Infinity
  /** What a failed sync was to write is dropped, so a later one that succeeds proves nothing. */
  #failure: unknown

  private constructor(log: string) {
    this.#foreground = openSync(log, 'r')
    try {
      this.#background = openSync(log, 'r')
    } catch (error) {
      closeSync(this.#foreground)
      throw error
    }
  }

  /** Only on Linux: elsewhere Node and SQLite do not sync a file in the same way. */
  static takeOver(db: Database): LogSync | undefined {
    if (process.platform !== 'linux' || db.pragma('journal_mode', { simple: true }) !== 'wal') return undefined
    // A file that has just been switched to WAL, such as a backup, has no log before it is read.
    db.pragma('schema_version')
    // SQLite keeps the log beside the file that any links lead to.
    const [{ file }] = db.pragma('database_list') as [{ file: string }]
    const sync = new LogSync(`${file}-wal`)
    db.pragma('synchronous = NORMAL')
    return sync
  }

  /** Whether everything that was written is known to be on the disk. */
  get isSettled(): boolean {
    return !this.#pending && !this.#failure
  }

  now(): void {
    if (this.#failure) throw this.#failure
    try {
      fdatasyncSync(this.#foreground)
    } catch (error) {
      this.#failure = error
      throw error
    }
  }

  /** Gives a promise if it goes on in the background. Call it again only once that has settled. */
  soon(): Promise<void> | undefined {
    const previous = this.#lastRequestAt
    this.#lastRequestAt = performance.now()
    if (this.#lastRequestAt - previous < RAPID_MS) this.now()
    else this.#pending = this.#inBackground()
    return this.#pending
  }

  close(): void {
    closeSync(this.#foreground)
    const closeBackground = () => closeSync(this.#background)
    if (this.#pending) this.#pending.then(closeBackground, closeBackground)
    else closeBackground()
  }

  #inBackground(): Promise<void> {
    return new Promise((resolve, reject) =>
      fdatasync(this.#background, (error) => {
        this.#pending = undefined
        this.#failure ??= error
        if (this.#failure) reject(this.#failure)
        else resolve()
      }),
    )
  }
}

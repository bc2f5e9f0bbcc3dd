import { basename } from 'node:path'
import type { DataFile } from '../../src/formats/listing.js'
import type { SourceRecords } from '../../src/streaming/checkpoint.js'

const FILE = 'file:'
const HORIZON = 'horizon'
const PASSED_OVER = 'passedOver'

type Saved = [number: number, size: number, modified: number, root: string]

export interface TakenFile extends DataFile {
  /** Files are numbered from 0 in the order they were taken. */
  readonly number: number
}

/**
 * The files that a query has taken. The record stays bounded because of the horizon: a file that was last modified
 * before it is never taken, so it need not be remembered.
 */
export class TakenFiles {
  /** The number of the next file. */
  end = 0
  horizon: number
  readonly #byName = new Map<string, TakenFile>()
  /** Taken, and not yet committed. In order of number. */
  #open: TakenFile[] = []
  #newest = -Infinity

  constructor(
    private readonly records: SourceRecords,
    private readonly goesByBaseName: boolean,
  ) {
    const saved = records.entries()
    this.horizon = (saved.get(HORIZON) as number | undefined) ?? -Infinity
    const files = [...saved].flatMap(([key, value]) => {
      if (!key.startsWith(FILE)) return []
      const [number, size, modified, root] = value as Saved
      return { path: key.slice(FILE.length), number, size, modified, root }
    })
    for (const file of files.sort((a, b) => a.number - b.number)) this.#remember(file)
    this.commit((saved.get(PASSED_OVER) as number | undefined) ?? 0)
  }

  get size(): number {
    return this.#byName.size
  }

  get(path: string): TakenFile | undefined {
    return this.#byName.get(this.#nameOf(path))
  }

  take(file: DataFile): void {
    const { path, size, modified, root } = file
    this.records.set(FILE + path, [this.end, size, modified, root] satisfies Saved)
    this.#remember({ ...file, number: this.end })
  }

  /** Counts files as seen without their being read. Only a new query may do so. */
  passOver(files: readonly DataFile[]): void {
    for (const file of files) this.take(file)
    this.records.set(PASSED_OVER, this.end)
    this.commit(this.end)
  }

  between(start: number, end: number): TakenFile[] {
    return this.#open.filter(({ number }) => number >= start && number < end)
  }

  /** Returns the files that are newly committed. */
  commit(end: number): TakenFile[] {
    const done = this.between(0, end)
    this.#open = this.#open.slice(done.length)
    this.end = Math.max(this.end, end)
    return done
  }

  /** Forgets the files that are `maxAge` older than the newest, but moves the horizon no further than `limit`. */
  expire(maxAge: number, limit: number): TakenFile[] {
    // One file from the future must not make all the others look old.
    const newest = Math.min(this.#newest, Date.now())
    const horizon = this.#open.reduce((least, file) => Math.min(least, file.modified), Math.min(newest - maxAge, limit))
    if (!(horizon > this.horizon)) return []
    this.horizon = horizon
    this.records.set(HORIZON, horizon)
    const expired = [...this.#byName.values()].filter(({ modified }) => modified < horizon)
    for (const file of expired) this.#forget(file)
    return expired
  }

  #forget({ path }: TakenFile): void {
    this.#byName.delete(this.#nameOf(path))
    this.records.delete(FILE + path)
  }

  #remember(file: TakenFile): void {
    this.#byName.set(this.#nameOf(file.path), file)
    this.#open.push(file)
    this.end = file.number + 1
    this.#newest = Math.max(this.#newest, file.modified)
  }

  #nameOf(path: string): string {
    return this.goesByBaseName ? basename(path) : path
  }
}

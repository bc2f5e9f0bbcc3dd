import { statSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { log } from '../../src/common/log.js'
import type { DataFile, ListingRules } from '../../src/formats/listing.js'
import { FolderWatch } from './folder-watch.js'
import type { TakenFiles } from './taken-files.js'

/** A file that is written where it lies is taken once it has been left alone for this long. */
const SETTLE_MS = 250

export type Lister = (rules: ListingRules) => Promise<DataFile[]>

/** Finds the files that are new and whole. */
export class Arrivals {
  readonly #watch: FolderWatch
  /** When each file that may still be growing was last written to. */
  readonly #written = new Map<string, number>()
  readonly #warned = new Set<string>()
  /** Files behind the horizon, so that they are not asked about at each listing. */
  #old = new Set<string>()
  #hasListed = false
  #timer: NodeJS.Timeout | undefined

  constructor(
    private readonly list: Lister,
    private readonly taken: TakenFiles,
    private readonly notify: () => void,
  ) {
    this.#watch = new FolderWatch({ onChange: notify, onWrite: (path) => this.#noteWrite(path) })
  }

  async find(): Promise<DataFile[]> {
    let files = await this.#listNew()
    if (files.some((file) => this.#isGrowing(file))) {
      await sleep(SETTLE_MS)
      files = await this.#listNew()
    }
    const whole = files.filter((file) => file.size > 0 && !this.#isGrowing(file))
    clearTimeout(this.#timer)
    // Filling an empty file changes no folder, and not every file system tells of it.
    if (whole.length < files.length) this.#timer = setTimeout(this.notify, 4 * SETTLE_MS).unref()
    return whole
  }

  /** Says that the record no longer holds these files, which are behind the horizon. */
  noteExpired(paths: readonly string[]): void {
    for (const path of paths) this.#old.add(path)
  }

  close(): void {
    clearTimeout(this.#timer)
    this.#watch.keepOnly(new Set())
  }

  async #listNew(): Promise<DataFile[]> {
    const [folders, old] = [new Set<string>(), new Set<string>()]
    const files = await this.list({
      mayBeMissing: true,
      isKnown: (path) => {
        if (this.#old.has(path)) old.add(path)
        return old.has(path) || this.taken.get(path) !== undefined
      },
      onFolder: (folder) => {
        folders.add(folder)
        this.#watch.add(folder)
      },
    })
    this.#watch.keepOnly(folders)
    for (const { path } of files.filter(({ modified }) => modified < this.taken.horizon)) {
      old.add(path)
      if (this.#hasListed)
        this.#warn(
          'old',
          `${path} is passed over, because it is older than maxFileAge allows. Copy it in afresh, or raise that option.`,
        )
    }
    for (const [path, time] of this.#written) if (performance.now() - time >= SETTLE_MS) this.#written.delete(path)
    this.#old = old
    this.#hasListed = true
    return files.filter(({ path }) => !old.has(path))
  }

  #isGrowing({ path }: DataFile): boolean {
    return this.#written.has(path)
  }

  #noteWrite(path: string): void {
    const taken = this.taken.get(path)
    this.#old.delete(path)
    if (!taken) this.#written.set(path, performance.now())
    else if (!this.#warned.has('grew') && sizeOf(path) > taken.size) {
      this.#warn(
        'grew',
        `${path} grew after it was taken, and the rest is not read. Write a file elsewhere, then move it in.`,
      )
    }
  }

  #warn(topic: string, message: string): void {
    if (!this.#warned.has(topic)) log.warn(message)
    this.#warned.add(topic)
  }
}

function sizeOf(path: string): number {
  try {
    return statSync(path).size
  } catch {
    return 0
  }
}

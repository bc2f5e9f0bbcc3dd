import { type Stats, statSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { log } from '../../src/common/log.js'
import type { DataFile, ListingRules } from '../../src/formats/listing.js'
import { FolderWatch } from './folder-watch.js'
import type { TakenFiles } from './taken-files.js'

/** A file that is written where it lies is taken once it has been left alone for this long. */
const SETTLE_MS = 250
/** A timer can fire a little early by the clock that times the writes. */
const TIMER_SLACK_MS = 5
const RECHECK_MS = { least: 1000, most: 3_600_000 }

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
    this.#watch = new FolderWatch({ onChange: notify, onFile: (path, isWrite) => this.#note(path, isWrite) })
  }

  async find(): Promise<DataFile[]> {
    let files = await this.#listNew()
    if (files.some((file) => this.#isGrowing(file))) {
      await sleep(SETTLE_MS + TIMER_SLACK_MS)
      files = await this.#listNew()
    }
    const isWhole = (file: DataFile) => file.size > 0 && !this.#isGrowing(file)
    this.#recheck(files.filter((file) => !isWhole(file)))
    return files.filter(isWhole)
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
    const startedAt = performance.now()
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
    for (const [path, time] of this.#written) if (startedAt - time >= SETTLE_MS) this.#written.delete(path)
    this.#old = old
    this.#hasListed = true
    return files.filter(({ path }) => !old.has(path))
  }

  #isGrowing({ path }: DataFile): boolean {
    return this.#written.has(path)
  }

  /** Filling a file changes no folder, and not every file system tells of it. The longer it lies, the rarer the checks. */
  #recheck(unfinished: readonly DataFile[]): void {
    clearTimeout(this.#timer)
    if (unfinished.length === 0) return
    const youngest = unfinished.reduce((least, { modified }) => Math.min(least, Date.now() - modified), RECHECK_MS.most)
    const isGrowing = unfinished.some((file) => this.#isGrowing(file))
    this.#timer = setTimeout(this.notify, isGrowing ? SETTLE_MS : Math.max(youngest, RECHECK_MS.least)).unref()
  }

  #note(path: string, isWrite: boolean): void {
    this.#old.delete(path)
    const taken = this.taken.get(path)
    if (!taken && isWrite) this.#written.set(path, performance.now())
    const now = taken?.path === path && !this.#warned.has('changed') ? statOrNothing(path) : undefined
    if (!taken || !now || (now.size === taken.size && (isWrite || now.mtimeMs === taken.modified))) return
    const remedy = 'Write each file elsewhere, then move it in under a new name.'
    this.#warn('changed', `${path} changed after it was taken, and is not read again. ${remedy}`)
  }

  #warn(topic: string, message: string): void {
    if (!this.#warned.has(topic)) log.warn(message)
    this.#warned.add(topic)
  }
}

function statOrNothing(path: string): Stats | undefined {
  try {
    return statSync(path)
  } catch {
    return undefined
  }
}

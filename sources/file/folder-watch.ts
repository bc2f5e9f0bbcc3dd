import { type FSWatcher, unwatchFile, watch, watchFile } from 'node:fs'
import { join } from 'node:path'
import { isHidden } from '../../src/formats/paths.js'

const POLL_MS = 1000
/** The more folders there are, the less often each is polled. */
const POLL_MS_PER_FOLDER = 20

export interface FolderEvents {
  /** A file may have come. */
  onChange(): void
  /** A file came or went, or with `isWrite` was written to where it lies. */
  onFile(path: string, isWrite: boolean): void
}

/** Tells of changes in a set of folders, and uses next to no CPU while there are none. */
export class FolderWatch {
  readonly #stops = new Map<string, () => void>()

  constructor(private readonly events: FolderEvents) {}

  /** Call it before listing the folder, so that no change falls in between. */
  add(folder: string): void {
    if (this.#stops.has(folder)) return
    const watcher = this.#watch(folder)
    // Network and container mounts send no events, so the folder's own time of change is polled as well.
    const onPoll = (now: { ino: number }, before: { ino: number }) => {
      if (now.ino !== before.ino) this.#remove(folder)
      this.events.onChange()
    }
    const interval = Math.max(POLL_MS, POLL_MS_PER_FOLDER * this.#stops.size)
    watchFile(folder, { interval, persistent: false }, onPoll)
    this.#stops.set(folder, () => {
      watcher?.close()
      unwatchFile(folder, onPoll)
    })
  }

  keepOnly(folders: ReadonlySet<string>): void {
    for (const folder of this.#stops.keys()) if (!folders.has(folder)) this.#remove(folder)
  }

  #remove(folder: string): void {
    this.#stops.get(folder)?.()
    this.#stops.delete(folder)
  }

  /** Undefined when the system has no watch to give. Polling then does the job alone. */
  #watch(folder: string): FSWatcher | undefined {
    try {
      return watch(folder, { persistent: false }, (event, name) => {
        if (name && isHidden(name)) return
        if (name) this.events.onFile(join(folder, name), event === 'change')
        this.events.onChange()
      }).on('error', () => this.events.onChange())
    } catch {
      return undefined
    }
  }
}

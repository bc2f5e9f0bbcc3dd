import type { Stats } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import pMap from 'p-map'
import { MillraceError } from '../common/errors.js'
import { expandGlob, isHidden, localPath, namesIn, statIfThere } from './paths.js'
import { committedBySpark, SPARK_LOG } from './spark-log.js'

const STATS_AT_ONCE = 16

export interface DataFile {
  readonly path: string
  /** No more than this is read, so a file that has grown since it was listed still gives the same rows. */
  readonly size: number
  /** Milliseconds since 1970. */
  readonly modified: number
  /** The folder that was listed. Folders between it and the file may name partitions. */
  readonly root: string
}

export interface ListingRules {
  /** Enters every folder, and not only those named `column=value`. */
  readonly isRecursive?: boolean
  /** A path that matches nothing is passed over instead of refused. */
  readonly mayBeMissing?: boolean
  /** Passes over a path before anything else is asked about it. */
  readonly isKnown?: (path: string) => boolean
  /** Hears of each folder whose content decides the result. */
  readonly onFolder?: (folder: string) => void
  /** Hears of each folder that is not entered. */
  readonly onSkippedFolder?: (folder: string) => void
}

/** The files that paths, folders and globs stand for, in order of name. */
export async function listFiles(paths: readonly string[], rules: ListingRules = {}): Promise<DataFile[]> {
  const files: DataFile[] = []
  const add = (path: string, { size, mtimeMs }: Stats, root: string) =>
    files.push({ path, size, modified: mtimeMs, root })

  // `above` holds the folders that lead here, so that a link back to one of them is not followed for ever.
  async function enter(folder: string, root: string, above: readonly Stats[], only?: Set<string>): Promise<void> {
    rules.onFolder?.(folder)
    const names = await namesIn(folder)
    const hasLog = folder === root && names.includes(SPARK_LOG)
    if (hasLog) rules.onFolder?.(join(folder, SPARK_LOG))
    const committed = hasLog ? await committedBySpark(join(folder, SPARK_LOG)) : only
    const inside = names
      .filter((name) => !isHidden(name))
      .map((name) => join(folder, name))
      .filter((path) => !rules.isKnown?.(path))
    const allStats = await pMap(inside, (path) => statIfThere(path), { concurrency: STATS_AT_ONCE })
    for (const [i, path] of inside.entries()) {
      const stats = allStats[i]
      if (stats?.isFile() && (!committed || committed.has(basename(path)))) add(path, stats, root)
      if (!stats?.isDirectory() || above.some(({ dev, ino }) => dev === stats.dev && ino === stats.ino)) continue
      if (rules.isRecursive || basename(path).includes('=')) await enter(path, root, [...above, stats], committed)
      else rules.onSkippedFolder?.(path)
    }
  }

  for (const given of paths) {
    const matches = await expandGlob(localPath(given), rules.onFolder)
    if (matches.length === 0 && !rules.mayBeMissing) throw pathNotFound(given)
    for (const path of matches) {
      const stats = rules.isKnown?.(path) ? undefined : await statIfThere(path)
      if (stats?.isDirectory()) await enter(path, path, [stats])
      else if (stats?.isFile()) add(path, stats, dirname(path))
      else if (stats) {
        throw new MillraceError(
          'FAILED_READ_FILE.NO_HINT',
          `${path} is not a regular file. Save its data in one first.`,
        )
      }
    }
  }
  return files
}

export function pathNotFound(given: string): MillraceError {
  return new MillraceError('PATH_NOT_FOUND', `Nothing is at ${localPath(given)}. Check the path.`)
}

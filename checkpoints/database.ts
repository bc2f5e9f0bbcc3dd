import { existsSync, mkdirSync, renameSync, rmSync, statfsSync, statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Database, Options } from 'better-sqlite3'
import { codeOf, MillraceError, messageOf } from '../src/common/errors.js'
import { Sqlite } from '../src/common/sqlite-driver.js'
import { corrupt } from './faults.js'

/** Linux's magic numbers. SQLite's WAL needs shared memory, which these cannot give. */
const NETWORK_FILE_SYSTEMS = new Map([
  [0x6969, 'NFS'],
  [0x517b, 'SMB'],
  [0xfe534d42, 'SMB'],
  [0xff534d42, 'CIFS'],
])
/** Earlier versions can corrupt a WAL database that two connections use. */
const OLDEST_SAFE_SQLITE = '3.51.3'
const WAL_SIZE_LIMIT = 64 * 2 ** 20
const HEADER_BYTES = 100
const PAGE_BYTES = 16 * 1024
const CACHE_KIB = 4 * 1024
const PAGES_BETWEEN_WAL_CHECKPOINTS = 2048

export function folderOf(location: string): string {
  if (location.startsWith('file://')) return fileURLToPath(location)
  if (!/^[a-z][a-z\d+.-]+:\/\//i.test(location)) return resolve(location)
  throw new MillraceError(
    'CHECKPOINT_UNSUPPORTED_FILE_SYSTEM',
    `A checkpoint must be a folder on a local disk, not ${location}.`,
  )
}

export const fileIn = (folder: string) => join(folder, 'checkpoint.db')

export function connect(file: string, options?: Options): Database {
  try {
    return new Sqlite(file, options)
  } catch (cause) {
    if (!/bindings file|NODE_MODULE_VERSION/.test(messageOf(cause)) && codeOf(cause) !== 'ERR_DLOPEN_FAILED')
      throw cause
    throw new MillraceError(
      'SQLITE_BINDING_MISSING',
      'better-sqlite3 is not built for this Node. Allow its install script (`allowScripts` in package.json), then run `npm rebuild better-sqlite3`.',
      { cause },
    )
  }
}

/** Creates the folder and takes its lock. The system frees the lock when the process dies, however it dies. */
export function own(folder: string): Database {
  mkdirSync(folder, { recursive: true })
  const network = NETWORK_FILE_SYSTEMS.get(statfsSync(folder).type >>> 0)
  if (network) {
    throw new MillraceError(
      'CHECKPOINT_UNSUPPORTED_FILE_SYSTEM',
      `${folder} is on ${network}, where SQLite is not safe. Use a local disk.`,
    )
  }
  if (existsSync(join(folder, 'offsets')) && !existsSync(fileIn(folder))) {
    throw new MillraceError(
      'CHECKPOINT_FROM_SPARK',
      `${folder} holds a Spark checkpoint, which Millrace cannot resume. Choose another checkpointLocation.`,
    )
  }
  // A file of its own, so that tools can still read the checkpoint.
  const lock = connect(join(folder, 'checkpoint.lock'), { timeout: 0 })
  try {
    lock.pragma('journal_mode = MEMORY')
    return lock.exec('BEGIN EXCLUSIVE')
  } catch (cause) {
    lock.close()
    if (codeOf(cause) !== 'SQLITE_BUSY') throw cause
    throw new MillraceError(
      'CONCURRENT_STREAM_LOG_UPDATE',
      `The checkpoint ${folder} is in use by another query or process. Stop that one, or choose another checkpointLocation.`,
      { cause },
    )
  }
}

/** A new file gets its name only once it has a header, so a file without one was cut short, and is not started afresh. */
export function ensureFile(file: string): void {
  const size = statSync(file, { throwIfNoEntry: false })?.size
  if (size !== undefined && size < HEADER_BYTES) throw corrupt(file, `it has only ${size} bytes`)
  if (size !== undefined) return
  const draft = `${file}.new`
  rmSync(draft, { force: true })
  const db = connect(draft)
  try {
    configureForWriting(db)
  } finally {
    db.close()
  }
  // A log that has outlived its file must not be applied to the new one.
  rmSync(`${file}-wal`, { force: true })
  renameSync(draft, file)
}

export function configureForWriting(db: Database): void {
  const version = db.prepare('SELECT sqlite_version()').pluck().get() as string
  const rank = (text: string) => text.split('.').reduce((sum, part) => 1000 * sum + Number(part), 0)
  if (rank(version) < rank(OLDEST_SAFE_SQLITE)) {
    throw new MillraceError(
      'SQLITE_TOO_OLD',
      `SQLite ${version} can corrupt checkpoints. Install a better-sqlite3 with ${OLDEST_SAFE_SQLITE} or later.`,
    )
  }
  db.pragma(`page_size = ${PAGE_BYTES}`)
  db.pragma('journal_mode = WAL')
  // With less than FULL, a power cut can undo a commit whose output has already left.
  db.pragma('synchronous = FULL')
  db.pragma(`journal_size_limit = ${WAL_SIZE_LIMIT}`)
  db.pragma(`wal_autocheckpoint = ${PAGES_BETWEEN_WAL_CHECKPOINTS}`)
  db.pragma(`cache_size = -${CACHE_KIB}`)
}

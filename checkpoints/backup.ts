import { closeSync, existsSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync } from 'node:fs'
import type { Database } from 'better-sqlite3'
import { codeOf, inContext, MillraceError } from '../src/common/errors.js'
import { fileIn, folderOf, own } from './database.js'

/** Copies one commit of a checkpoint into another folder, which a query can then start from. Returns that folder. */
export function backUp(db: Database, destination: string): string {
  const folder = folderOf(destination)
  const file = fileIn(folder)
  const partial = `${file}.partial`
  const refuseToReplace = () => {
    // A WAL that outlived its database would be applied to the copy.
    if (!existsSync(file) && !existsSync(`${file}-wal`)) return
    throw new MillraceError('PATH_ALREADY_EXISTS', `${folder} already holds a checkpoint. Choose another folder.`)
  }
  refuseToReplace()
  let lock: Database | undefined
  try {
    mkdirSync(folder, { recursive: true })
    lock = own(folder)
    refuseToReplace()
    rmSync(partial, { force: true })
    db.prepare('VACUUM INTO ?').run(partial)
    sync(partial, 'r+')
    renameSync(partial, file)
    if (process.platform !== 'win32') sync(folder, 'r')
    return folder
  } catch (cause) {
    if (lock) rmSync(partial, { force: true })
    const condition = codeOf(cause) === 'SQLITE_CORRUPT' ? 'CHECKPOINT_CORRUPT' : 'CHECKPOINT_IO_FAILED'
    throw inContext(cause, `Cannot back ${db.name} up to ${folder}`, condition)
  } finally {
    lock?.close()
  }
}

function sync(path: string, flags: string): void {
  const descriptor = openSync(path, flags)
  try {
    fsyncSync(descriptor)
  } finally {
    closeSync(descriptor)
  }
}

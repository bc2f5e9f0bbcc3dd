import type { Database } from 'better-sqlite3'

/** Starting over takes three syncs, so it waits for this many commits and this long. */
const LEAST_COMMITS = 32
const LEAST_MS = 1000

/**
 * Gives what to call after each commit. Now and then it lets the write-ahead log start over, long before a query with
 * little input has filled it, because a sync takes longer when the file has grown.
 */
export function logReuser(db: Database): () => void {
  let commits = 0
  let startedAt = performance.now()
  return () => {
    if (++commits < LEAST_COMMITS || performance.now() - startedAt < LEAST_MS) return
    db.pragma('wal_checkpoint(PASSIVE)')
    commits = 0
    startedAt = performance.now()
  }
}

import type { Database } from 'better-sqlite3'
import type { BatchCommit } from '../src/streaming/checkpoint.js'
import { BlobWriter } from './state-blobs.js'

/** Gives what writes a batch's effects and marks it done. Call that inside a transaction. */
export function commitWriter(db: Database, retainedBatches: number): (batch: BatchCommit) => void {
  const blobs = new BlobWriter(db)
  const markDone = db.prepare('UPDATE batches SET committed = 1, carry = ? WHERE id = ?')
  const trim = db.prepare('DELETE FROM batches WHERE id <= ?')
  const addLetter = db.prepare(
    'INSERT INTO dead_letters (batch, source, position, input, condition, error) VALUES (?, ?, ?, ?, ?, ?)',
  )
  return ({ id, carry, state, deadLetters }) => {
    for (const [operator, write] of state.entries()) blobs.write(operator, id, write)
    for (const { source, offset, input, condition, error } of deadLetters)
      addLetter.run(id, source, JSON.stringify(offset), input, condition, error)
    markDone.run(JSON.stringify(carry), id)
    trim.run(id - retainedBatches)
  }
}

// The thread that makes large commits. It holds a connection only while it makes one.
import { parentPort, workerData } from 'node:worker_threads'
import { codeOf, messageOf } from '../src/common/errors.js'
import type { BatchCommit } from '../src/streaming/checkpoint.js'
import type { CommitThreadData } from './background-commits.js'
import { commitWriter } from './commit.js'
import { configureForWriting, connect } from './database.js'

const { file, retainedBatches, isBusy }: CommitThreadData = workerData

function commit(batch: BatchCommit): void {
  const db = connect(file, { fileMustExist: true })
  try {
    configureForWriting(db)
    db.transaction(commitWriter(db, retainedBatches)).immediate(batch)
  } finally {
    db.close()
  }
}

parentPort!.on('message', (batch: BatchCommit) => {
  let failure: { message: string; code: string | undefined } | undefined
  try {
    commit(batch)
  } catch (error) {
    failure = { message: messageOf(error), code: codeOf(error) }
  }
  Atomics.store(isBusy, 0, 0)
  Atomics.notify(isBusy, 0)
  parentPort!.postMessage(failure)
})
parentPort!.postMessage('ready')

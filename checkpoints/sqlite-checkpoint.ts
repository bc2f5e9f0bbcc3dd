import { randomUUID } from 'node:crypto'
import type { Database } from 'better-sqlite3'
import type { Json } from '../src/common/json.js'
import type {
  BatchCommit,
  BatchPlan,
  Checkpoint,
  Journal,
  QueryShape,
  Recovery,
  SourceRecords,
} from '../src/streaming/checkpoint.js'
import { readBatches } from './batch-log.js'
import { configureForWriting, connect, ensureFile, fileIn, folderOf, own } from './database.js'
import { corrupt, explained } from './faults.js'
import { SqliteJournal } from './journal.js'
import { FORMAT_VERSION, formatOf, migrate } from './schema.js'
import { SpillFiles } from './spill-files.js'
import { BlobWriter, readBlobs } from './state-blobs.js'
import { Writer } from './writer.js'

export interface CheckpointOptions {
  /** How many batches the log keeps. */
  readonly retainedBatches: number
  /** How much memory each operator's state may take before the rest goes to disk. */
  readonly stateMemoryBytes: number
  /** Hears of a write that failed outside any call. */
  readonly onError: (error: unknown) => void
}

/** Opens the checkpoint in a folder as its only owner, or without a location one in memory. */
export function openCheckpoint(location: string | undefined, options: CheckpointOptions): Checkpoint {
  const folder = location === undefined ? undefined : folderOf(location)
  const file = folder ? fileIn(folder) : ':memory:'
  const connections: { close(): void }[] = []
  const disconnect = () => {
    for (const connection of connections.reverse()) connection.close()
  }
  try {
    return explained(file, () => {
      if (folder) {
        connections.push(own(folder))
        ensureFile(file)
      }
      const db = connect(file)
      connections.push(db)
      const format = formatOf(db)
      configureForWriting(db)
      const writer = new Writer(db, options.onError)
      if (format < FORMAT_VERSION) {
        writer.write(() => {
          migrate(db, format)
          if (format === 0) db.prepare('INSERT INTO query (id) VALUES (?)').run(randomUUID())
        })
      }
      const spill = new SpillFiles(folder, options.stateMemoryBytes)
      connections.push(spill)
      return new SqliteCheckpoint(writer, spill, options.retainedBatches, disconnect)
    })
  } catch (error) {
    disconnect()
    throw error
  }
}

function prepareStatements(db: Database) {
  return {
    plan: db.prepare('INSERT INTO batches (id, timestamp, start_offsets, end_offsets) VALUES (?, ?, ?, ?)'),
    commit: db.prepare('UPDATE batches SET committed = 1, carry = ? WHERE id = ?'),
    trim: db.prepare('DELETE FROM batches WHERE id <= ?'),
    deadLetter: db.prepare(
      'INSERT INTO dead_letters (batch, source, position, input, condition, error) VALUES (?, ?, ?, ?, ?, ?)',
    ),
    setRecord: db.prepare('INSERT OR REPLACE INTO source_records VALUES (?, ?, ?)'),
    deleteRecord: db.prepare('DELETE FROM source_records WHERE source = ? AND key = ?'),
  }
}

class SqliteCheckpoint implements Checkpoint {
  readonly queryId: string
  readonly #db: Database
  readonly #sql: ReturnType<typeof prepareStatements>
  readonly #blobs: BlobWriter

  constructor(
    private readonly writer: Writer,
    readonly spill: SpillFiles,
    private readonly retainedBatches: number,
    private readonly disconnect: () => void,
  ) {
    this.#db = writer.db
    this.#sql = prepareStatements(writer.db)
    this.#blobs = new BlobWriter(writer.db)
    const id = writer.db.prepare<[], string>('SELECT id FROM query').pluck().get()
    if (!id) throw corrupt(writer.db.name, 'it has no query id')
    this.queryId = id
  }

  shape(): QueryShape | undefined {
    return this.#readJson('SELECT shape FROM query')
  }

  initialOffsets(): readonly Json[] | undefined {
    return this.#readJson('SELECT initial_offsets FROM query')
  }

  initialize(shape: QueryShape, offsets: readonly Json[]): void {
    this.writer.write(() =>
      this.#db
        .prepare('UPDATE query SET shape = ?, initial_offsets = ?')
        .run(JSON.stringify(shape), JSON.stringify(offsets)),
    )
  }

  recover(): Recovery {
    const batches = this.writer.read(() => readBatches(this.#db, 2))
    return {
      committed: batches.find((batch) => batch.isCommitted),
      unfinished: batches.find((batch) => !batch.isCommitted),
    }
  }

  readState(operator: number) {
    return readBlobs(this.#db, operator)
  }

  plan({ id, timestamp, start, end }: BatchPlan): void {
    this.writer.write(() => this.#sql.plan.run(id, timestamp, JSON.stringify(start), JSON.stringify(end)))
  }

  commit({ id, carry, state, deadLetters }: BatchCommit): void {
    this.writer.write(() => {
      for (const [operator, write] of state.entries()) this.#blobs.write(operator, id, write)
      for (const { source, offset, input, condition, error } of deadLetters) {
        this.#sql.deadLetter.run(id, source, JSON.stringify(offset), input, condition, error)
      }
      this.#sql.commit.run(JSON.stringify(carry), id)
      this.#sql.trim.run(id - this.retainedBatches)
    })
    this.spill.dropBlobs()
  }

  journal(source: number): Journal {
    return this.writer.read(() => {
      const planned = readBatches(this.#db, 1)[0]?.end[source]
      return new SqliteJournal(this.writer, source, typeof planned === 'number' ? planned : 0)
    })
  }

  records(source: number): SourceRecords {
    const { writer } = this
    const select = 'SELECT key, value FROM source_records WHERE source = ?'
    return {
      entries: () => {
        writer.flush()
        const rows = () => this.#db.prepare<[number], { key: string; value: string }>(select).all(source)
        return writer.read(() => new Map(rows().map(({ key, value }) => [key, JSON.parse(value)])))
      },
      set: (key, value) => writer.defer(() => this.#sql.setRecord.run(source, key, JSON.stringify(value))),
      delete: (key) => writer.defer(() => this.#sql.deleteRecord.run(source, key)),
      flush: () => writer.flush(),
    }
  }

  close(): void {
    try {
      this.writer.flush()
    } finally {
      this.disconnect()
    }
  }

  #readJson<T>(query: string): T | undefined {
    return this.writer.read(
      () => JSON.parse(this.#db.prepare<[], string | null>(query).pluck().get() ?? 'null') ?? undefined,
    )
  }
}

import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import type { Database } from 'better-sqlite3'
import type { DueKey, Spill, SpilledRecord, SpillTable } from '../src/streaming/state/spill.js'
import { connect } from './database.js'
import { explained } from './faults.js'

const FOLDER_PREFIX = 'checkpoint.spill-'
const CACHE_KIB = 32 * 1024

type Row = [ordinal: number, key: Buffer, dueAt: number | null, body: Buffer]

/** The scratch files of one checkpoint. Without a folder, they are temporary files of SQLite's. */
export class SpillFiles implements Spill {
  readonly #connections: Database[] = []

  /** Call it as the folder's owner, because it deletes what a crashed owner left. */
  constructor(
    private readonly folder: string | undefined,
    readonly budgetBytes: number,
  ) {
    this.#deleteFiles()
  }

  open(): SpillTable {
    return explained(this.folder ?? 'in memory', () => {
      const db = connect(this.folder ? join(mkdtempSync(join(this.folder, FOLDER_PREFIX)), 'state.db') : '')
      this.#connections.push(db)
      return new SqliteSpillTable(db)
    })
  }

  close(): void {
    for (const db of this.#connections.splice(0)) db.close()
    this.#deleteFiles()
  }

  #deleteFiles(): void {
    const { folder } = this
    if (!folder) return
    for (const name of readdirSync(folder)) {
      if (name.startsWith(FOLDER_PREFIX)) rmSync(join(folder, name), { recursive: true, force: true })
    }
  }
}

function prepareStatements(db: Database) {
  return {
    get: db.prepare<[Buffer], Row>('SELECT * FROM entries WHERE key = ?').raw(),
    next: db.prepare<[number], Row>('SELECT * FROM entries WHERE ordinal >= ? ORDER BY ordinal LIMIT 1').raw(),
    put: db.prepare(
      `INSERT INTO entries VALUES (?, ?, ?, ?)
       ON CONFLICT (ordinal) DO UPDATE SET due_at = excluded.due_at, body = excluded.body`,
    ),
    delete: db.prepare('DELETE FROM entries WHERE ordinal = ?'),
    due: db.prepare<[number], DueKey>('SELECT due_at AS dueAt, ordinal FROM entries WHERE due_at <= ?'),
    nextDueAt: db.prepare<[], number | null>('SELECT min(due_at) FROM entries WHERE due_at IS NOT NULL').pluck(),
  }
}

class SqliteSpillTable implements SpillTable {
  readonly #file: string
  readonly #sql: ReturnType<typeof prepareStatements>

  constructor(db: Database) {
    // Nothing here has to survive, so one transaction stays open and pages reach the disk only when the cache is full.
    db.pragma('journal_mode = MEMORY')
    db.pragma('synchronous = OFF')
    db.pragma(`cache_size = -${CACHE_KIB}`)
    db.exec(
      `BEGIN EXCLUSIVE;
       CREATE TABLE entries (ordinal INTEGER PRIMARY KEY, key BLOB NOT NULL UNIQUE, due_at REAL, body BLOB NOT NULL) STRICT;
       CREATE INDEX due ON entries (due_at) WHERE due_at IS NOT NULL;`,
    )
    this.#file = db.name || 'in a temporary file'
    this.#sql = prepareStatements(db)
  }

  get(key: Buffer): SpilledRecord | undefined {
    return recordOf(explained(this.#file, () => this.#sql.get.get(key)))
  }

  next(ordinal: number): SpilledRecord | undefined {
    return recordOf(explained(this.#file, () => this.#sql.next.get(ordinal)))
  }

  put({ ordinal, key, dueAt, body }: SpilledRecord): void {
    explained(this.#file, () => this.#sql.put.run(ordinal, key, dueAt ?? null, body))
  }

  delete(ordinal: number): void {
    explained(this.#file, () => this.#sql.delete.run(ordinal))
  }

  due(time: number): DueKey[] {
    return explained(this.#file, () => this.#sql.due.all(time))
  }

  nextDueAt(): number | undefined {
    return explained(this.#file, () => this.#sql.nextDueAt.get()) ?? undefined
  }
}

const recordOf = (row: Row | undefined): SpilledRecord | undefined =>
  row && { ordinal: row[0], key: row[1], dueAt: row[2] ?? undefined, body: row[3] }

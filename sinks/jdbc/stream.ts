import { Connection } from '../../sources/jdbc/connection.js'
import type { DatabaseColumn, TableName } from '../../sources/jdbc/database.js'
import { qualified } from '../../sources/jdbc/names.js'
import { backoffMs, pause } from '../../src/common/backoff.js'
import { systemClock } from '../../src/common/clock.js'
import { MillraceError } from '../../src/common/errors.js'
import { log } from '../../src/common/log.js'
import type { ColumnBatch } from '../../src/exec/column-batch.js'
import type { Sink, SinkContext } from '../../src/streaming/sink.js'
import { RowWriter } from './row-writer.js'
import type { Table } from './table.js'

/** Holds the last batch that each query has written to each table of the schema. */
const BATCH_LOG = 'millrace_batches'
const BACKOFF = { firstMs: 100, longestMs: 2000 }
const RECONNECT_MS = 120_000

/** Exactly once: a batch's rows and its id are committed together, and a batch whose id is there already is passed over. */
export class TableSink implements Sink {
  readonly description: string

  private constructor(
    private readonly table: Table,
    private readonly context: SinkContext,
    private readonly writer: RowWriter,
    private connection: Connection,
  ) {
    this.description = `JDBCTable[${table.target.description}, ${table.sql}]`
  }

  static async open(table: Table, context: SinkContext): Promise<TableSink> {
    if (table.target.kind === 'mysql') {
      throw new MillraceError(
        'UNSUPPORTED_DATA_SOURCE_OPERATION',
        'writeStream takes SQLite and PostgreSQL. For MySQL, call df.write in foreachBatch.',
      )
    }
    const connection = await Connection.open(table.target, context.stopping)
    try {
      const keys = await keysOf(connection, table, context)
      const columns = await ensureTable(connection, table.name, table.createStatement(table.name))
      const batchLog = { ...table.name, name: BATCH_LOG }
      await ensureTable(
        connection,
        batchLog,
        `CREATE TABLE ${qualified(table.dialect, batchLog)} (query_id TEXT NOT NULL, table_name TEXT NOT NULL, batch_id BIGINT NOT NULL, PRIMARY KEY (query_id, table_name))`,
      )
      return new TableSink(table, context, new RowWriter(table, table.name, columns, keys), connection)
    } catch (error) {
      await connection.close()
      throw error
    }
  }

  /** A failure leaves the transaction open. The query then closes the sink, which rolls it back. */
  async addBatch(batchId: number, rows: AsyncIterable<ColumnBatch>): Promise<void> {
    await this.#begin()
    if (await this.#claim(batchId)) {
      if (this.context.outputMode === 'complete') await this.connection.execute(`DELETE FROM ${this.table.sql}`)
      await this.writer.write(this.connection, rows)
    } else for await (const _ of rows);
    await this.connection.execute('COMMIT')
  }

  close(): Promise<void> {
    return this.connection.close()
  }

  /** The connection may have been lost since the last batch. Later in a batch, that fails the query. */
  async #begin(): Promise<void> {
    const { dialect, target } = this.table
    try {
      await this.connection.execute(dialect.begin)
    } catch (error) {
      if (target.kind === 'sqlite') throw error
      await this.connection.close()
      this.connection = await this.#reconnect()
      await this.connection.execute(dialect.begin)
    }
  }

  async #reconnect(): Promise<Connection> {
    const { stopping } = this.context
    for (let failures = 1, giveUpAt = performance.now() + RECONNECT_MS; ; failures++) {
      try {
        return await Connection.open(this.table.target, stopping)
      } catch (error) {
        const isOutage = error instanceof MillraceError && error.condition === 'FAILED_JDBC.CONNECTION'
        if (!isOutage || performance.now() > giveUpAt) throw error
        if (failures === 1) log.warn(`${error.detail} Trying again.`)
        await pause(systemClock, backoffMs(BACKOFF, failures), stopping)
      }
    }
  }

  /** Whether the batch is new. The row's lock makes this wait for a crashed run whose commit is still under way. */
  async #claim(batchId: number): Promise<boolean> {
    const { dialect, name } = this.table
    const sql = `INSERT INTO ${qualified(dialect, { ...name, name: BATCH_LOG })} AS last (query_id, table_name, batch_id)
                 VALUES (${[1, 2, 3].map(dialect.placeholder)}) ON CONFLICT (query_id, table_name)
                 DO UPDATE SET batch_id = excluded.batch_id WHERE last.batch_id < excluded.batch_id`
    return (await this.connection.execute(sql, [this.context.queryId, name.name, BigInt(batchId)])) > 0
  }
}

async function keysOf(connection: Connection, table: Table, { outputMode }: SinkContext): Promise<readonly string[]> {
  if (table.keys.length > 0 || outputMode !== 'update') return table.keys
  const keys = (await connection.columnsOf(table.name)) ? await connection.primaryKey(table.name) : []
  if (keys.length > 0) return keys
  throw new MillraceError(
    'MISSING_OPTION',
    `In update mode, rows replace one another by key. Set the option keyColumns, or give the table ${table.sql} a primary key.`,
  )
}

/** Another query may be creating the same table at the same moment. */
async function ensureTable(connection: Connection, name: TableName, create: string): Promise<DatabaseColumn[]> {
  const existing = await connection.columnsOf(name)
  if (existing) return existing
  let failure: unknown
  await connection.execute(create).catch((error) => {
    failure = error
  })
  return (await connection.columnsOf(name)) ?? Promise.reject(failure)
}

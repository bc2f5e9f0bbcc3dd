import { randomBytes } from 'node:crypto'
import { Connection } from '../../sources/jdbc/connection.js'
import type { DatabaseColumn, TableName } from '../../sources/jdbc/database.js'
import { qualified, quote } from '../../sources/jdbc/names.js'
import { MillraceError } from '../../src/common/errors.js'
import type { ColumnBatch } from '../../src/exec/column-batch.js'
import type { SaveMode } from '../../src/streaming/sink.js'
import { RowWriter } from './row-writer.js'
import type { Table } from './table.js'

/** Writes all of the rows or none. Until the end the old rows stay readable, also for the query that is being saved. */
export function save(table: Table, mode: SaveMode, rows: AsyncIterable<ColumnBatch>): Promise<void> {
  const { dialect, keys } = table
  const keepsTable = table.request.options.boolean('truncate') ?? false
  return Connection.during(table.target, async (connection) => {
    if (keys.length > 0 && !connection.canUpsert) {
      throw new MillraceError(
        'UNSUPPORTED_DATA_SOURCE_OPERATION',
        `Option \`keyColumns\` cannot be used with ${dialect.name}.`,
      )
    }
    const existing = await connection.columnsOf(table.name)
    if (existing && mode === 'ignore') return
    if (existing && mode === 'errorifexists') {
      throw new MillraceError(
        'TABLE_OR_VIEW_ALREADY_EXISTS',
        `The table ${table.sql} already exists. Choose the mode append, overwrite or ignore.`,
      )
    }
    const fill = (name: TableName, columns: readonly DatabaseColumn[]) =>
      new RowWriter(table, name, columns, keys).write(connection, rows)

    await connection.execute(dialect.begin)
    if (existing && (mode === 'append' || keepsTable)) {
      if (mode === 'overwrite') await connection.execute(`DELETE FROM ${table.sql}`)
      await fill(table.name, existing)
    } else await create(connection, table, existing !== undefined, fill)
    await connection.execute('COMMIT')
  })
}

/** A table that replaces another is filled under a name of its own first. */
async function create(
  connection: Connection,
  table: Table,
  replaces: boolean,
  fill: (name: TableName, columns: readonly DatabaseColumn[]) => Promise<void>,
): Promise<void> {
  const { dialect } = table
  const name = replaces ? { ...table.name, name: `millrace_new_${randomBytes(6).toString('hex')}` } : table.name
  await connection.execute(table.createStatement(name))
  try {
    await fill(name, (await connection.columnsOf(name))!)
    if (replaces) await connection.execute(`DROP TABLE ${table.sql}`)
  } catch (error) {
    if (!dialect.hasTransactionalDdl) await connection.execute(`DROP TABLE ${qualified(dialect, name)}`).catch(() => {})
    throw error
  }
  if (!replaces) return
  // MySQL would move a table whose new name is not qualified, and the others refuse one that is.
  const newName = table.target.kind === 'mysql' ? table.sql : quote(dialect, table.name.name)
  await connection.execute(`ALTER TABLE ${qualified(dialect, name)} RENAME TO ${newName}`)
}

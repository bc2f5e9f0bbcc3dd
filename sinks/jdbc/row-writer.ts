import type { Connection } from '../../sources/jdbc/connection.js'
import type { Cell, CellRow, DatabaseColumn, TableName } from '../../sources/jdbc/database.js'
import { qualified, quote } from '../../sources/jdbc/names.js'
import { MillraceError } from '../../src/common/errors.js'
import { named } from '../../src/common/names.js'
import { suggest } from '../../src/common/suggest.js'
import { type ColumnBatch, valueAt } from '../../src/exec/column-batch.js'
import type { Value } from '../../src/types/value.js'
import type { Table } from './table.js'
import { cellWriter } from './write-cells.js'

/** SQLite's limit on the values of one statement, which is the lowest of the three. */
const MOST_VALUES = 32_766
/** Keeps a statement well within MySQL's packet limit. */
const MOST_BYTES = 2 ** 20

/** Inserts rows, many to a statement. With keys, a row replaces the one that has the same key. */
export class RowWriter {
  readonly #into: string
  readonly #names: readonly string[]
  readonly #writers: readonly ((value: Value) => Cell)[]
  readonly #keys: readonly number[]
  readonly #rowsPerStatement: number
  #fullStatement: string | undefined

  constructor(
    private readonly table: Table,
    into: TableName,
    existing: readonly DatabaseColumn[],
    keys: readonly string[],
  ) {
    const { schema, settings } = table.request
    const columns = schema.fields.map(({ name }) => named(existing, name) ?? refuseColumn(name, table, existing))
    this.#into = qualified(table.dialect, into)
    this.#names = columns.map(({ name }) => quote(table.dialect, name))
    this.#writers = schema.fields.map(({ dataType }, i) => cellWriter(dataType, columns[i]!, settings.timeZone))
    this.#keys = keys.map((key) => schema.fields.indexOf(table.field(key, "The table's key")))
    this.#rowsPerStatement = Math.max(1, Math.min(table.batchRows, Math.floor(MOST_VALUES / columns.length)))
  }

  async write(connection: Connection, batches: AsyncIterable<ColumnBatch>): Promise<void> {
    let rows: CellRow[] = []
    let bytes = 0
    for await (const { length, columns } of batches) {
      for (let row = 0; row < length; row++) {
        const cells = this.#writers.map((write, i) => write(valueAt(columns[i]!, row)))
        bytes += sizeOf(cells)
        if (rows.push(cells) < this.#rowsPerStatement && bytes < MOST_BYTES) continue
        await this.#send(connection, rows)
        rows = []
        bytes = 0
      }
    }
    if (rows.length > 0) await this.#send(connection, rows)
  }

  async #send(connection: Connection, all: readonly CellRow[]): Promise<void> {
    const rows = this.#keys.length > 0 ? this.#lastOfEachKey(all) : all
    for (const row of rows) if (this.#keys.some((key) => row[key] === null)) await this.#deleteByKey(connection, row)
    const isFull = rows.length === this.#rowsPerStatement
    if (isFull) this.#fullStatement ??= this.#insertStatement(rows.length)
    const values: Cell[] = []
    for (const row of rows) values.push(...row)
    await connection.execute(isFull ? this.#fullStatement! : this.#insertStatement(rows.length), values)
  }

  /** PostgreSQL refuses a statement that has one key twice. */
  #lastOfEachKey(rows: readonly CellRow[]): CellRow[] {
    const asText = (_: string, cell: unknown) =>
      typeof cell === 'bigint' || typeof cell === 'number' ? String(cell) : cell
    const keyOf = (row: CellRow) =>
      JSON.stringify(
        this.#keys.map((key) => row[key]),
        asText,
      )
    return [...new Map(rows.map((row) => [keyOf(row), row])).values()]
  }

  /** Nulls never conflict in a unique index, so the row that has such a key is found by hand. */
  #deleteByKey(connection: Connection, row: CellRow): Promise<number> {
    const values: Cell[] = []
    const tests = this.#keys.map((key) =>
      row[key] === null
        ? `${this.#names[key]} IS NULL`
        : `${this.#names[key]} = ${this.table.dialect.placeholder(values.push(row[key]!))}`,
    )
    return connection.execute(`DELETE FROM ${this.#into} WHERE ${tests.join(' AND ')}`, values)
  }

  #insertStatement(length: number): string {
    const names = this.#names
    let position = 0
    const tuples = Array.from({ length }, () => `(${names.map(() => this.table.dialect.placeholder(++position))})`)
    const insert = `INSERT INTO ${this.#into} (${names}) VALUES ${tuples}`
    if (this.#keys.length === 0) return insert
    const updates = names.filter((_, i) => !this.#keys.includes(i)).map((name) => `${name} = excluded.${name}`)
    const action = updates.length > 0 ? `UPDATE SET ${updates}` : 'NOTHING'
    return `${insert} ON CONFLICT (${this.#keys.map((key) => names[key])}) DO ${action}`
  }
}

function sizeOf(cell: Cell): number {
  if (typeof cell === 'string' || cell instanceof Uint8Array) return cell.length
  return Array.isArray(cell) ? cell.reduce((total: number, each) => total + sizeOf(each), 0) : 8
}

function refuseColumn(name: string, table: Table, existing: readonly DatabaseColumn[]): never {
  const hint = suggest(
    name,
    existing.map((column) => column.name),
  )
  throw new MillraceError('COLUMN_NOT_DEFINED_IN_TABLE', `The table ${table.sql} has no column \`${name}\`. ${hint}`)
}

import type { DataType } from '../../src/types/data-type.js'
import type { Target } from './target.js'

/** A value as a driver takes or gives it. */
export type Cell = null | boolean | number | bigint | string | Uint8Array | readonly Cell[]
export type CellRow = readonly Cell[]

export interface DatabaseColumn {
  readonly name: string
  readonly type: DataType
  /** How a time is held: as UTC, as the session zone's wall clock, or as that with its offset. */
  readonly clock?: 'utc' | 'wall' | 'offset'
}

/** One connection, used for one statement at a time. Its methods throw the driver's own errors. */
export interface Driver {
  /** The columns of a table or subquery. With `inferTypes` it may read the rows to find their types. */
  describe(from: string, inferTypes: boolean): Promise<DatabaseColumn[]>
  /** The rows of a query, about `chunkRows` at a time. The connection is of no further use. */
  read(sql: string, chunkRows: number): AsyncIterable<readonly CellRow[]>
  /** Returns how many rows changed. */
  execute(sql: string, values?: CellRow): Promise<number>
  /** Absent where upserts are not supported. */
  primaryKey?(table: TableName): Promise<string[]>
  /** Rolls back what is not committed. */
  close(): Promise<void>
}

export interface TableName {
  /** The schema or database in front of the name, if any. */
  readonly qualifiers: readonly string[]
  readonly name: string
}

/** What differs between databases. */
export interface Dialect {
  readonly name: string
  readonly quoteMark: string
  /** Whether a name that is not quoted stands for its lower-case form. */
  readonly foldsNames: boolean
  /** Whether CREATE and DROP can be rolled back. */
  readonly hasTransactionalDdl: boolean
  readonly begin: string
  /** `position` counts from 1. */
  placeholder(position: number): string
  /** The column type for a Spark type, if there is one. */
  typeName(type: DataType): string | undefined
  isMissingTable(error: unknown): boolean
  connect(target: Target, stopping: AbortSignal | undefined): Promise<Driver>
}

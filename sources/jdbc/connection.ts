import { MillraceError, messageOf } from '../../src/common/errors.js'
import type { CellRow, DatabaseColumn, Dialect, Driver, TableName } from './database.js'
import { qualified } from './names.js'
import type { Target } from './target.js'

const DIALECTS = {
  sqlite: () => import('./sqlite.js'),
  postgresql: () => import('./postgresql.js'),
  mysql: () => import('./mysql.js'),
}

export const dialectOf = async ({ kind }: Target): Promise<Dialect> => (await DIALECTS[kind]()).dialect

/** A driver whose failures are MillraceErrors that name the database. */
export class Connection {
  private constructor(
    readonly dialect: Dialect,
    private readonly driver: Driver,
    private readonly target: Target,
  ) {}

  static async open(target: Target, stopping?: AbortSignal): Promise<Connection> {
    const dialect = await dialectOf(target)
    const driver = await dialect.connect(target, stopping).catch((cause) => {
      if (cause instanceof MillraceError) throw cause
      const remedy = target.kind === 'sqlite' ? 'Check the path.' : 'Check the URL, the user and the password.'
      const detail = `Cannot connect to ${target.description}: ${messageOf(cause)}. ${remedy}`
      throw new MillraceError('FAILED_JDBC.CONNECTION', detail, { cause })
    })
    const connection = new Connection(dialect, driver, target)
    try {
      if (target.initStatement) await connection.execute(target.initStatement)
      return connection
    } catch (error) {
      await connection.close()
      throw error
    }
  }

  static async during<Result>(target: Target, work: (connection: Connection) => Promise<Result>): Promise<Result> {
    const connection = await Connection.open(target)
    return work(connection).finally(() => connection.close())
  }

  get canUpsert(): boolean {
    return this.driver.primaryKey !== undefined
  }

  describe(from: string): Promise<DatabaseColumn[]> {
    return this.driver.describe(from, true).catch((error) => this.#fail(error))
  }

  /** Nothing, if there is no such table. Inside a transaction the table must exist. */
  columnsOf(table: TableName): Promise<DatabaseColumn[] | undefined> {
    return this.driver
      .describe(qualified(this.dialect, table), false)
      .catch((error) => (this.dialect.isMissingTable(error) ? undefined : this.#fail(error)))
  }

  async primaryKey(table: TableName): Promise<string[]> {
    return (await this.driver.primaryKey?.(table).catch((error) => this.#fail(error))) ?? []
  }

  async *read(sql: string, chunkRows: number): AsyncIterable<readonly CellRow[]> {
    try {
      yield* this.driver.read(sql, chunkRows)
    } catch (error) {
      this.#fail(error)
    }
  }

  execute(sql: string, values?: CellRow): Promise<number> {
    return this.driver.execute(sql, values).catch((error) => this.#fail(error))
  }

  /** Rolls back what is not committed. */
  async close(): Promise<void> {
    // A connection that cannot be closed is already gone.
    await this.driver.close().catch(() => {})
  }

  #fail(cause: unknown): never {
    if (cause instanceof MillraceError) throw cause
    const condition = this.dialect.isMissingTable(cause) ? 'TABLE_OR_VIEW_NOT_FOUND' : 'FAILED_JDBC.UNCLASSIFIED'
    throw new MillraceError(condition, `A statement failed on ${this.target.description}: ${messageOf(cause)}.`, {
      cause,
    })
  }
}

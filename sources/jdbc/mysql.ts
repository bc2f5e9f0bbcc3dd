import { once } from 'node:events'
import { isIP, type Socket } from 'node:net'
import type { Connection, FieldPacket, ResultSetHeader } from 'mysql2'
import { codeOf } from '../../src/common/errors.js'
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DecimalType,
  DOUBLE,
  FLOAT,
  INT,
  SMALLINT,
  STRING,
  TIMESTAMP,
  TINYINT,
} from '../../src/types/data-type.js'
import { decimalOf, standardTypeName } from './column-types.js'
import type { CellRow, DatabaseColumn, Dialect, Driver } from './database.js'
import { connectWithTls, importDriver, type Tls } from './servers.js'

/** Column types in MySQL's protocol. */
const TYPE = {
  tiny: 1,
  short: 2,
  long: 3,
  float: 4,
  double: 5,
  timestamp: 7,
  longLong: 8,
  int24: 9,
  date: 10,
  dateTime: 12,
  year: 13,
  bit: 16,
  decimal: 246,
  firstBlob: 249,
} as const
const UNSIGNED_FLAG = 32
const BINARY_CHARSET = 63

/** The Spark type of a signed column, and of an unsigned one if that differs. */
const TYPES: Readonly<Record<number, readonly [DataType, DataType?]>> = {
  [TYPE.tiny]: [TINYINT, SMALLINT],
  [TYPE.short]: [SMALLINT, INT],
  [TYPE.int24]: [INT],
  [TYPE.long]: [INT, BIGINT],
  [TYPE.longLong]: [BIGINT, new DecimalType(20, 0)],
  [TYPE.float]: [FLOAT],
  [TYPE.double]: [DOUBLE],
  [TYPE.year]: [INT],
  [TYPE.date]: [DATE],
  [TYPE.timestamp]: [TIMESTAMP],
  [TYPE.dateTime]: [TIMESTAMP],
  [TYPE.bit]: [BINARY],
}

const TYPE_NAMES: Partial<Record<DataType['kind'], string>> = {
  float: 'FLOAT',
  string: 'LONGTEXT CHARACTER SET utf8mb4',
  binary: 'LONGBLOB',
  timestamp: 'TIMESTAMP(6) NULL',
  timestamp_ntz: 'DATETIME(6)',
}

export const dialect: Dialect = {
  name: 'MySQL',
  quoteMark: '`',
  foldsNames: false,
  hasTransactionalDdl: false,
  // Unlike BEGIN, this outlasts the commit that CREATE TABLE makes.
  begin: 'SET autocommit = 0',
  placeholder: () => '?',
  typeName: (type) => TYPE_NAMES[type.kind] ?? standardTypeName(type),
  isMissingTable: (error) => codeOf(error) === 'ER_NO_SUCH_TABLE',
  async connect(target) {
    if (target.kind === 'sqlite') throw new TypeError('Not a server')
    const { createConnection } = await importDriver('mysql2', () => import('mysql2'))
    const { host, port, database, user, password } = target
    // Given an address, the driver would check the certificate against the name localhost.
    if (target.tlsMode === 'verify-full' && isIP(host))
      throw new Error('with this sslmode the server must be given by its host name, not by its address')
    const open = async (tls: Tls | undefined) => {
      const connection = createConnection({
        ...{ host, port, database, user, password },
        ssl: tls && { ca: tls.ca, rejectUnauthorized: tls.rejectUnauthorized, verifyIdentity: tls.checksHost },
        connectTimeout: target.connectTimeoutMs,
        charset: 'utf8mb4',
        flags: ['-LOCAL_FILES'],
        maxPreparedStatements: 16,
        ...{ rowsAsArray: true, dateStrings: true, jsonStrings: true, supportBigNumbers: true, bigNumberStrings: true },
      })
      // A connection that breaks while idle fails its next statement.
      await once(
        connection.on('error', () => {}),
        'connect',
      )
      return connection
    }
    const connection = await connectWithTls(target, open, (error) => codeOf(error) === 'HANDSHAKE_NO_SSL_SUPPORT')
    const driver = new MysqlDriver(connection, target.queryTimeoutMs || undefined)
    await driver.execute("SET time_zone = '+00:00'").catch(async (error) => {
      await driver.close()
      throw error
    })
    return driver
  },
}

class MysqlDriver implements Driver {
  constructor(
    private readonly connection: Connection,
    private readonly timeout: number | undefined,
  ) {}

  async describe(from: string): Promise<DatabaseColumn[]> {
    const [, fields] = await this.connection
      .promise()
      .query({ sql: `SELECT * FROM ${from} LIMIT 0`, timeout: this.timeout })
    return fields.map((field) => ({
      name: field.name,
      type: typeOf(field),
      clock: field.columnType === TYPE.timestamp ? 'utc' : 'wall',
    }))
  }

  async *read(sql: string, chunkRows: number): AsyncIterable<CellRow[]> {
    // A prepared statement's rows come in binary, which keeps every digit of a FLOAT.
    const rows = this.connection.execute({ sql, timeout: this.timeout }).stream({ highWaterMark: chunkRows })
    this.connection.on('error', (error) => rows.destroy(error))
    let chunk: CellRow[] = []
    for await (const row of rows) {
      if (chunk.push(row) < chunkRows) continue
      yield chunk
      chunk = []
    }
    if (chunk.length > 0) yield chunk
  }

  async execute(sql: string, values: CellRow = []): Promise<number> {
    const [connection, statement] = [this.connection.promise(), { sql, timeout: this.timeout }]
    const [result] = await (values.length > 0
      ? connection.execute<ResultSetHeader>(statement, values as never)
      : connection.query<ResultSetHeader>(statement))
    return result.affectedRows
  }

  async close(): Promise<void> {
    // The driver only half-closes its socket, which would keep the process alive behind rows that nobody reads.
    const { stream } = this.connection as unknown as { stream: Socket }
    this.connection.destroy()
    stream.destroy()
  }
}

function typeOf({ columnType = 0, columnLength = 0, decimals, flags, characterSet }: FieldPacket): DataType {
  const isUnsigned = (Number(flags) & UNSIGNED_FLAG) !== 0
  if ((columnType === TYPE.tiny || columnType === TYPE.bit) && columnLength === 1) return BOOLEAN
  // The length counts the sign and the point.
  if (columnType === TYPE.decimal) return decimalOf(columnLength - Number(!isUnsigned) - Number(decimals > 0), decimals)
  const [signed, unsigned = signed] = TYPES[columnType] ?? []
  const isBytes = columnType >= TYPE.firstBlob && characterSet === BINARY_CHARSET
  return (isUnsigned ? unsigned : signed) ?? (isBytes ? BINARY : STRING)
}

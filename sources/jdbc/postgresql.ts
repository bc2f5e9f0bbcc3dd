import type { Client, FieldDef, QueryArrayConfig } from 'pg'
import { codeOf, messageOf } from '../../src/common/errors.js'
import {
  ArrayType,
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
} from '../../src/types/data-type.js'
import { decimalOf, standardTypeName } from './column-types.js'
import type { Cell, CellRow, DatabaseColumn, Dialect, Driver, TableName } from './database.js'
import { qualified } from './names.js'
import { connectWithTls, importDriver, type Tls } from './servers.js'

const UNDEFINED_TABLE = '42P01'
const TEXT_ARRAY = 1009
const TIMESTAMPTZ = 1184
const UNCONSTRAINED = new DecimalType(38, 18)

/** The identifier of each built-in type, that of its array type, and the Spark type. Any other is read as its text. */
const TYPES: readonly (readonly [oid: number, arrayOid: number, DataType])[] = [
  [16, 1000, BOOLEAN],
  [17, 1001, BINARY],
  [20, 1016, BIGINT],
  [21, 1005, SMALLINT],
  [23, 1007, INT],
  [25, TEXT_ARRAY, STRING],
  [26, 1028, BIGINT],
  [114, 199, STRING],
  [700, 1021, FLOAT],
  [701, 1022, DOUBLE],
  [1042, 1014, STRING],
  [1043, 1015, STRING],
  [1082, 1182, DATE],
  [1114, 1115, TIMESTAMP],
  [TIMESTAMPTZ, 1185, TIMESTAMP],
  [1700, 1231, UNCONSTRAINED],
  [2950, 2951, STRING],
  [3802, 3807, STRING],
]

const TYPE_NAMES: Partial<Record<DataType['kind'], string>> = {
  tinyint: 'SMALLINT',
  float: 'REAL',
  string: 'TEXT',
  binary: 'BYTEA',
  timestamp: 'TIMESTAMP WITH TIME ZONE',
  timestamp_ntz: 'TIMESTAMP',
}

/** As in Spark, the infinite times read as the ends of the four-digit years. */
const INFINITE_TIMES = new Map([
  ['infinity', '9999-12-31 23:59:59.999Z'],
  ['-infinity', '0001-01-01 00:00:00Z'],
])

export const dialect: Dialect = {
  name: 'PostgreSQL',
  quoteMark: '"',
  foldsNames: true,
  hasTransactionalDdl: true,
  begin: 'BEGIN',
  placeholder: (position) => `$${position}`,
  typeName(type) {
    if (type.kind !== 'array') return TYPE_NAMES[type.kind] ?? standardTypeName(type)
    const element = type.elementType.kind === 'array' ? undefined : dialect.typeName(type.elementType)
    return element && `${element}[]`
  },
  isMissingTable: (error) => codeOf(error) === UNDEFINED_TABLE,
  async connect(target) {
    if (target.kind === 'sqlite') throw new TypeError('Not a server')
    const { default: pg } = await importDriver('pg', () => import('pg'))
    const { host, port, database, user, password } = target
    const parseArray = pg.types.getTypeParser(TEXT_ARRAY as number) as (text: string) => Cell[]
    const open = async (tls: Tls | undefined) => {
      const client = new pg.Client({
        ...{ host, port, database, user, password },
        ssl: tls ? { ...tls, host, ...(!tls.checksHost && { checkServerIdentity: () => undefined }) } : false,
        application_name: target.applicationName,
        connectionTimeoutMillis: target.connectTimeoutMs,
        keepAlive: true,
        types: { getTypeParser: (oid: number) => parserOf(oid, parseArray) as never },
      })
      // A connection that breaks while idle fails its next statement.
      await client.on('error', () => {}).connect()
      return client
    }
    const driver = new PostgresDriver(
      await connectWithTls(target, open, (error) => /not support SSL/.test(messageOf(error))),
    )
    const settings = {
      DateStyle: 'ISO',
      bytea_output: 'hex',
      extra_float_digits: '3',
      ...(target.queryTimeoutMs > 0 && { statement_timeout: String(target.queryTimeoutMs) }),
      ...(target.schema && { search_path: target.schema }),
    }
    const calls = Object.keys(settings).map((name, i) => `set_config('${name}', $${i + 1}, false)`)
    await driver.execute(`SELECT ${calls}`, Object.values(settings)).catch(async (error) => {
      await driver.close()
      throw error
    })
    return driver
  },
}

class PostgresDriver implements Driver {
  constructor(private readonly client: Client) {}

  async describe(from: string): Promise<DatabaseColumn[]> {
    return (await this.#query(`SELECT * FROM ${from} WHERE false`)).fields.map(columnOf)
  }

  async *read(sql: string, chunkRows: number): AsyncIterable<CellRow[]> {
    await this.#query('BEGIN READ ONLY')
    await this.#query(`DECLARE reading NO SCROLL CURSOR FOR ${sql}`)
    const fetch = () => this.#query(`FETCH ${chunkRows} FROM reading`)
    for (let next = fetch(); ; ) {
      const { rows } = await next
      if (rows.length === 0) return
      next = fetch()
      // A failure is thrown where it is awaited, if the reader comes back for more.
      next.catch(() => {})
      yield rows
    }
  }

  async execute(sql: string, values: CellRow = []): Promise<number> {
    return (await this.#query(sql, values.map(withSignOfZero))).rowCount ?? 0
  }

  async primaryKey(table: TableName): Promise<string[]> {
    const sql = `SELECT attname FROM pg_constraint JOIN pg_attribute ON attrelid = conrelid AND attnum = ANY (conkey)
                 WHERE conrelid = $1::regclass AND contype = 'p'`
    return (await this.#query(sql, [qualified(dialect, table)])).rows.flat()
  }

  close(): Promise<void> {
    return this.client.end()
  }

  #query(text: string, values: Cell[] = []) {
    // The extended protocol takes one statement only.
    return this.client.query({ text, values, rowMode: 'array', queryMode: 'extended' } as QueryArrayConfig)
  }
}

const withSignOfZero = (cell: Cell) => (Object.is(cell, -0) ? '-0' : cell)
const entryOf = (oid: number) => TYPES.find(([scalar, array]) => oid === scalar || oid === array)

function columnOf({ name, dataTypeID, dataTypeModifier }: FieldDef): DatabaseColumn {
  const [oid = dataTypeID, , known = STRING] = entryOf(dataTypeID) ?? []
  // The modifier of a NUMERIC holds its precision and, in eleven bits with a sign, its scale.
  const modifier = dataTypeModifier - 4
  const type = known === UNCONSTRAINED && modifier >= 0 ? decimalOf(modifier >> 16, (modifier << 21) >> 21) : known
  return { name, type: oid === dataTypeID ? type : new ArrayType(type), clock: oid === TIMESTAMPTZ ? 'offset' : 'wall' }
}

/** Values stay text where they can, because the driver's own parsers round times and large numbers. */
function parserOf(oid: number, parseArray: (text: string) => Cell[]): (text: string) => Cell {
  const [scalar = oid, , type] = entryOf(oid) ?? []
  if (scalar !== oid) {
    const parse = parserOf(scalar, parseArray)
    return (text) => parseArray(text).map((element) => (typeof element === 'string' ? parse(element) : element))
  }
  if (type === BINARY) return (text) => Buffer.from(text.slice(2), 'hex')
  return type === DATE || type === TIMESTAMP ? (text) => INFINITE_TIMES.get(text) ?? text : (text) => text
}

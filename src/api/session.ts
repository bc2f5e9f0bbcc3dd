import { MillraceError } from '../common/errors.js'
import { tellLauncher } from '../common/launcher-link.js'
import type { OptionValue } from '../common/options.js'
import { call, literal } from '../plan/syntax.js'
import { BIGINT } from '../types/data-type.js'
import type { Row } from '../types/row-types.js'
import { VERSION } from '../version.js'
import { Catalog } from './catalog.js'
import type { RuntimeConfig } from './conf.js'
import { DataFrame } from './dataframe.js'
import { type Named, type RowOfData, type RowOfSchema, relationOfData, type SchemaArgument } from './local-data.js'
import type { StreamingQueryManager } from './query-manager.js'
import { SparkContext } from './rdd/spark-context.js'
import { Reader } from './reader.js'
import { SessionState } from './session-state.js'
import { runStatement, type SqlParameters } from './statements.js'
import { UdfRegistration } from './udf.js'

let current: SparkSession | undefined

/**
 * The entry point.
 *
 * @example
 * const spark = SparkSession.builder().appName('words').getOrCreate()
 */
export class SparkSession {
  /** The version of Millrace. */
  readonly version: string = VERSION
  /** @internal */
  readonly state: SessionState = new SessionState(this)

  /** @internal */
  // biome-ignore lint/complexity/noUselessConstructor: it carries the mark that keeps it out of the declarations
  constructor() {}

  static builder(): SessionBuilder {
    return new SessionBuilder()
  }

  static getActiveSession(): SparkSession | undefined {
    return current
  }

  get conf(): RuntimeConfig {
    return this.state.conf
  }

  get streams(): StreamingQueryManager {
    return this.state.streams
  }

  get catalog(): Catalog {
    return new Catalog(this.state)
  }

  /** The entry point for RDDs and DStreams. */
  get sparkContext(): SparkContext {
    return SparkContext.of(this.state)
  }

  get udf(): UdfRegistration {
    return new UdfRegistration(this.state)
  }

  get read(): Reader {
    return new Reader(this.state, false)
  }

  get readStream(): Reader {
    return new Reader(this.state, true)
  }

  /**
   * Runs a statement. One that changes the session, such as CREATE TEMP VIEW, takes effect at once.
   *
   * @example
   * spark.sql('SELECT * FROM orders WHERE customer = :name', { name })
   */
  sql(text: string, parameters?: SqlParameters): DataFrame<Row> {
    return new DataFrame(this.state, runStatement(this.state, text, parameters))
  }

  /**
   * A table of the program's own rows: objects, arrays in column order, or single values. Without a schema the types are
   * inferred from all the rows.
   *
   * @example
   * spark.createDataFrame([{ name: 'Ada', born: 1815 }])
   * spark.createDataFrame([['Ada', 1815]], 'name STRING, born INT')
   */
  createDataFrame<const Ddl extends string>(data: Iterable<unknown>, schema: Ddl): DataFrame<RowOfSchema<Ddl>>
  createDataFrame<T extends readonly unknown[] | [], const Names extends readonly string[]>(
    data: Iterable<T>,
    names: Names,
  ): DataFrame<Named<Names, T>>
  createDataFrame<T>(data: Iterable<T>): DataFrame<RowOfData<T>>
  createDataFrame(data: Iterable<unknown>, schema: SchemaArgument): DataFrame<Row>
  createDataFrame(data: Iterable<unknown>, schema?: SchemaArgument): DataFrame<Row> {
    return new DataFrame(this.state, { kind: 'relation', relation: relationOfData(data, schema) })
  }

  /** A temporary view, such as a memory sink's. */
  table(name: string): DataFrame<Row> {
    return new DataFrame(this.state, this.state.view(name))
  }

  /** One column, `id`, counting from `start` to just before `end`. A lone argument is the end. */
  range(start: number, end?: number, step = 1): DataFrame<{ id: number }> {
    const [from, to] = end === undefined ? [0, start] : [start, end]
    if (![from, to, step].every(Number.isSafeInteger) || step === 0) {
      throw new MillraceError(
        'INVALID_PARAMETER_VALUE.RANGE',
        `range takes whole numbers and a step other than 0, not (${from}, ${to}, ${step}).`,
      )
    }
    return new DataFrame(this.state, {
      kind: 'tableFunction',
      call: call('range', ...[from, to, step].map((each) => literal(each, BIGINT))),
    })
  }

  /** Stops the session's queries. The next `getOrCreate` makes a new session. */
  async stop(): Promise<void> {
    if (current === this) current = undefined
    await this.state.streams.stopAll()
    this.state.isStopped = true
  }
}

export class SessionBuilder {
  readonly #settings = new Map<string, OptionValue>()

  appName(name: string): this {
    return this.config('spark.app.name', name)
  }

  /** `local`, `local[N]` or `local[*]`. */
  master(master: string): this {
    return this.config('spark.master', master)
  }

  config(key: string, value: OptionValue): this
  config(settings: Readonly<Record<string, OptionValue>>): this
  config(first: string | Readonly<Record<string, OptionValue>>, value?: OptionValue): this {
    const entries = typeof first === 'string' ? [[first, value!] as const] : Object.entries(first)
    for (const [key, each] of entries) this.#settings.set(key, each)
    return this
  }

  /** The process's session, made now if there is none, with this builder's settings applied. */
  getOrCreate(): SparkSession {
    const session = current ?? new SparkSession()
    for (const [key, value] of this.#settings) session.conf.set(key, value)
    current = session
    tellLauncher({ state: 'RUNNING' })
    return session
  }
}

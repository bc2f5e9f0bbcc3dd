import { writeOutput } from '../common/output.js'
import { collectRows, rowsOf } from '../exec/column-batch.js'
import { DEFAULT_CELL_LENGTH, DEFAULT_ROWS, formatTable } from '../exec/show.js'
import type { Plan } from '../plan/plan.js'
import { COUNT_ROWS } from '../plan/syntax.js'
import { parseExpression } from '../sql/expressions.js'
import type { StructType } from '../types/data-type.js'
import type { Flat, Row } from '../types/row-types.js'
import { toObject } from '../types/to-javascript.js'
import { Column, columnSyntax, syntaxOfAll } from './column.js'
import type {
  Checked,
  ColumnOrName,
  KeyOf,
  Loose,
  NameIn,
  Selected,
  Settle,
  TypeAt,
  Typed,
  ValueIn,
  With,
  Without,
} from './column-types.js'
import { deduplicatePlan, type WatermarkOptions, watermarkPlan } from './event-time.js'
import { GroupedData } from './grouped-data.js'
import { type KeyOfColumns, KeyValueGroupedDataset } from './key-value-grouped.js'
import type { SessionState } from './session-state.js'
import { DataStreamWriter } from './stream-writer.js'
import { DataFrameWriter } from './writer.js'

export interface ShowOptions {
  readonly numRows?: number
  /** The longest cell. True means 20, and false or 0 no limit. */
  readonly truncate?: boolean | number
  readonly vertical?: boolean
}

/**
 * A table, bounded or streaming, whose rows have the type `R`. Transformations only build a plan. Whatever touches data
 * returns a promise, and reports there any mistake in the plan.
 *
 * @example
 * const counts = lines.select(explode(split('value', ' ')).alias('word')).groupBy('word').count()
 */
export class DataFrame<R = Loose> {
  /** @internal */
  readonly session: SessionState
  /** @internal */
  readonly plan: Plan

  /** @internal */
  constructor(session: SessionState, plan: Plan) {
    this.session = session
    this.plan = plan
  }

  get write(): DataFrameWriter {
    return new DataFrameWriter(this)
  }

  get writeStream(): DataStreamWriter<R> {
    return new DataStreamWriter(this)
  }

  col<const Name extends string>(name: Name & Checked<Name, R>): Column<TypeAt<R, Name>, NameIn<Name>, never> {
    return new Column(columnSyntax(name, this.plan))
  }

  select<const C extends readonly ColumnOrName[]>(...columns: C & Checked<C[number], R>): DataFrame<Selected<C, R>> {
    return this.#with({ kind: 'select', child: this.plan, items: syntaxOfAll(columns) })
  }

  /** Selects SQL expressions, such as `'upper(name) AS name'`. */
  selectExpr(...expressions: readonly string[]): DataFrame<Row> {
    return this.#with({ kind: 'select', child: this.plan, items: expressions.flat().map(parseExpression) })
  }

  /** Keeps the rows for which a Column, or SQL text, is true. */
  where<C extends Typed>(condition: (C & Checked<C, R>) | string): DataFrame<R> {
    const syntax = typeof condition === 'string' ? parseExpression(condition) : columnSyntax(condition)
    return this.#with({ kind: 'filter', child: this.plan, condition: syntax })
  }

  filter<C extends Typed>(condition: (C & Checked<C, R>) | string): DataFrame<R> {
    return this.where(condition)
  }

  /** Adds a column, or replaces the one with that name. */
  withColumn<const Name extends string, C extends Typed>(
    name: Name,
    column: C & Checked<C, R>,
  ): DataFrame<With<R, Name, Settle<ValueIn<C>, R>>> {
    return this.#with({ kind: 'withColumns', child: this.plan, columns: [{ name, value: columnSyntax(column) }] })
  }

  withColumnRenamed<const From extends string, const To extends string>(
    from: From,
    to: To,
  ): DataFrame<[KeyOf<R, From>] extends [never] ? R : With<Without<R, From>, To, TypeAt<R, From>>> {
    return this.#with({ kind: 'rename', child: this.plan, from, to })
  }

  /** As in Spark, a name that no column has is ignored. */
  drop<const Names extends readonly string[]>(...names: Names): DataFrame<Flat<Without<R, Names[number]>>> {
    return this.#with({ kind: 'drop', child: this.plan, names: names.flat() })
  }

  /** Renames all columns, in order. */
  toDF<const Names extends readonly string[]>(...names: Names): DataFrame<Record<Names[number], Loose>> {
    return this.#with({ kind: 'nameColumns', child: this.plan, names: names.flat() })
  }

  /** Gives the table a name that can qualify its columns. */
  alias(name: string): DataFrame<R> {
    return this.#with({ kind: 'alias', child: this.plan, name })
  }

  /** Tells the compiler the row type. Nothing is checked or converted. */
  as<T>(): DataFrame<T> {
    return this.#with(this.plan)
  }

  groupBy<const C extends readonly ColumnOrName[]>(
    ...columns: C & Checked<C[number], R>
  ): GroupedData<R, Selected<C, R>> {
    return new GroupedData(this, syntaxOfAll(columns))
  }

  /** Groups rows for a function that keeps state. The key is a column's value, a tuple of several, or a function's result. */
  groupByKey<Key>(keyOf: (row: R) => Key): KeyValueGroupedDataset<Key, R>
  groupByKey<const Names extends readonly [string, ...string[]]>(
    ...names: Names & Checked<Names[number], R>
  ): KeyValueGroupedDataset<KeyOfColumns<R, Names>, R>
  groupByKey(...by: Loose[]): KeyValueGroupedDataset<Loose, R> {
    return new KeyValueGroupedDataset(this, by)
  }

  /** Aggregates all rows as one group. */
  agg<const C extends readonly Typed[]>(...aggregates: C & Checked<C[number], R>): DataFrame<Selected<C, R>> {
    return this.#with({ kind: 'aggregate', child: this.plan, groupings: [], items: syntaxOfAll(aggregates) })
  }

  orderBy<const C extends readonly ColumnOrName[]>(...columns: C & Checked<C[number], R>): DataFrame<R> {
    return this.#with({ kind: 'sort', child: this.plan, orders: syntaxOfAll(columns) })
  }

  sort<const C extends readonly ColumnOrName[]>(...columns: C & Checked<C[number], R>): DataFrame<R> {
    return this.orderBy<Loose>(...columns)
  }

  limit(count: number): DataFrame<R> {
    return this.#with({ kind: 'limit', child: this.plan, count })
  }

  /** Makes a TIMESTAMP column the stream's event time. Rows may lag the latest one by `delay`, such as `'10 minutes'`. */
  withWatermark<const Name extends string>(
    eventTime: Name & Checked<Name, R>,
    delay: string,
    options: WatermarkOptions = {},
  ): DataFrame<R> {
    return this.#with(watermarkPlan(this.plan, eventTime, delay, options))
  }

  /** Keeps the first of the rows that agree in these columns, or in all. */
  dropDuplicates<const Name extends string = never>(
    ...columns: readonly (Name | readonly Name[])[] & Checked<Name, R>
  ): DataFrame<R> {
    return this.#with(deduplicatePlan(this.plan, columns, false))
  }

  /** Like `dropDuplicates`, but a stream forgets each key one watermark delay after the time of its first row. */
  dropDuplicatesWithinWatermark<const Name extends string = never>(
    ...columns: readonly (Name | readonly Name[])[] & Checked<Name, R>
  ): DataFrame<R> {
    return this.#with(deduplicatePlan(this.plan, columns, true))
  }

  createOrReplaceTempView(name: string): void {
    this.session.views.set(name.toLowerCase(), this.plan)
  }

  async schema(): Promise<StructType> {
    return (await this.session.analyze(this.plan)).schema
  }

  async printSchema(): Promise<void> {
    await writeOutput(`${(await this.schema()).treeString()}\n`)
  }

  async collect(): Promise<R[]> {
    const { schema, batches } = await this.session.run(this.plan)
    const convert = toObject(schema)
    const rows: R[] = []
    for await (const batch of batches) for (const row of rowsOf(batch)) rows.push(convert(row) as R)
    return rows
  }

  async count(): Promise<number> {
    const { batches } = await this.session.run({
      kind: 'aggregate',
      child: this.plan,
      groupings: [],
      items: [COUNT_ROWS],
    })
    return (await collectRows(batches))[0]![0] as number
  }

  async showString({ numRows = DEFAULT_ROWS, truncate = true, vertical = false }: ShowOptions = {}): Promise<string> {
    const shown = Math.max(0, numRows)
    const { schema, batches } = await this.session.run({ kind: 'limit', child: this.plan, count: shown + 1 })
    const { timeZone } = this.session.conf.settings()
    const cellLength = truncate === true ? DEFAULT_CELL_LENGTH : Number(truncate)
    return formatTable(schema, await collectRows(batches), { numRows: shown, truncate: cellLength, vertical, timeZone })
  }

  /** Prints the first rows as a table. */
  show(options?: ShowOptions): Promise<void>
  show(numRows: number, truncate?: boolean | number, vertical?: boolean): Promise<void>
  async show(first?: ShowOptions | number, truncate?: boolean | number, vertical?: boolean): Promise<void> {
    await writeOutput(
      `${await this.showString(typeof first === 'number' ? { numRows: first, truncate, vertical } : first)}\n`,
    )
  }

  #with<Next>(plan: Plan): DataFrame<Next> {
    return new DataFrame(this.session, plan)
  }
}

import { COUNT_ROWS, call, type Syntax } from '../plan/syntax.js'
import type { Flat } from '../types/row-types.js'
import { columnSyntax, syntaxOfAll } from './column.js'
import type { Checked, Derive, Selected, TypeAt, Typed } from './column-types.js'
import { DataFrame } from './dataframe.js'

type Each<Function extends string, R, Keys, Name extends string> = DataFrame<
  Flat<Keys & { [Column in Name as `${Function}(${Column})`]: Derive<'number', TypeAt<R, Column>> }>
>

/** What `groupBy` gives. `Keys` is the part of each result row that holds the grouping columns. */
export class GroupedData<R, Keys> {
  readonly #frame: DataFrame
  readonly #groupings: readonly Syntax[]

  /** @internal */
  constructor(frame: DataFrame, groupings: readonly Syntax[]) {
    this.#frame = frame
    this.#groupings = groupings
  }

  agg<const C extends readonly Typed[]>(
    ...aggregates: C & Checked<C[number], R>
  ): DataFrame<Flat<Keys & Selected<C, R>>> {
    return this.#aggregate(syntaxOfAll(aggregates))
  }

  count(): DataFrame<Flat<Keys & { count: number }>> {
    return this.#aggregate([{ kind: 'alias', child: COUNT_ROWS, names: ['count'] }])
  }

  sum<const Names extends readonly string[]>(
    ...names: Names & Checked<Names[number], R>
  ): Each<'sum', R, Keys, Names[number]> {
    return this.#each('sum', names)
  }

  avg<const Names extends readonly string[]>(
    ...names: Names & Checked<Names[number], R>
  ): Each<'avg', R, Keys, Names[number]> {
    return this.#each('avg', names)
  }

  min<const Names extends readonly string[]>(
    ...names: Names & Checked<Names[number], R>
  ): Each<'min', R, Keys, Names[number]> {
    return this.#each('min', names)
  }

  max<const Names extends readonly string[]>(
    ...names: Names & Checked<Names[number], R>
  ): Each<'max', R, Keys, Names[number]> {
    return this.#each('max', names)
  }

  #each<Result>(name: string, columns: readonly string[]): DataFrame<Result> {
    return this.#aggregate(columns.map((column) => call(name, columnSyntax(column))))
  }

  #aggregate<Result>(aggregates: readonly Syntax[]): DataFrame<Result> {
    const groupings = this.#groupings
    return new DataFrame(this.#frame.session, {
      kind: 'aggregate',
      child: this.#frame.plan,
      groupings,
      items: [...groupings, ...aggregates],
    })
  }
}

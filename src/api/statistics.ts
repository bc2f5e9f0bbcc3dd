import { collectRows } from '../exec/column-batch.js'
import type { Plan } from '../plan/plan.js'
import { COUNT_ROWS, call, literal, type Syntax } from '../plan/syntax.js'
import { DOUBLE, INT, STRING } from '../types/data-type.js'
import type { Row } from '../types/row-types.js'
import type { Value } from '../types/value.js'
import { columnSyntax, valueSyntax } from './column.js'
import { DataFrame } from './dataframe.js'

const asDouble = (name: string): Syntax => ({ kind: 'cast', child: columnSyntax(name), type: DOUBLE, orNull: false })
const orZero = (name: string) => call('coalesce', asDouble(name), literal(0, DOUBLE))

/** What `df.stat` gives. */
export class DataFrameStatFunctions {
  readonly #frame: DataFrame

  /** @internal */
  constructor(frame: DataFrame) {
    this.#frame = frame
  }

  /** Pearson's coefficient. As in Spark, a null counts as 0. */
  async corr(first: string, second: string): Promise<number> {
    return ((await this.#aggregate(call('corr', orZero(first), orZero(second)))) as number | null) ?? Number.NaN
  }

  /** The sample covariance. As in Spark, a null counts as 0. */
  async cov(first: string, second: string): Promise<number> {
    return ((await this.#aggregate(call('covar_samp', orZero(first), orZero(second)))) as number | null) ?? 0
  }

  /** For each probability, a value whose rank is off by at most `relativeError` of the rows. */
  async approxQuantile(column: string, probabilities: readonly number[], relativeError: number): Promise<number[]> {
    const accuracy = literal(Math.min(Math.ceil(1 / relativeError), 2 ** 31 - 1), INT)
    const present = call('nanvl', asDouble(column), literal(null, DOUBLE))
    return (
      ((await this.#aggregate(call('approx_percentile', present, valueSyntax(probabilities), accuracy))) as
        | number[]
        | null) ?? []
    )
  }

  /** Counts the rows for each pair of values: a row for each value of `first`, and a column for each of `second`. */
  crosstab(first: string, second: string): DataFrame<Row> {
    const label = (name: string) =>
      call(
        'coalesce',
        { kind: 'cast', child: columnSyntax(name), type: STRING, orNull: false },
        literal('null', STRING),
      )
    const groupings: Syntax[] = [{ kind: 'alias', child: label(first), names: [`${first}_${second}`] }]
    const plan: Plan = {
      kind: 'pivot',
      child: this.#frame.plan,
      groupings,
      keys: [label(second)],
      aggregates: [COUNT_ROWS],
    }
    return new DataFrame<Row>(this.#frame.session, plan).na.fill(0)
  }

  async #aggregate(item: Syntax): Promise<Value> {
    const { batches } = await this.#frame.session.run({
      kind: 'aggregate',
      child: this.#frame.plan,
      groupings: [],
      items: [item],
    })
    return (await collectRows(batches))[0]![0]!
  }
}

import type { DataFrame } from 'millrace'
import { count, explode, expr, length, split, sum, udf, window } from 'millrace/functions'

const EVENT = 'user_id STRING, page STRING, campaign INT, kind STRING, amount DOUBLE, time_ms BIGINT, ip STRING'
const withLength = udf((line: string) => [line, `${line} ${line.length}`], 'array<string>')

/** The first column of each result is its key, and the others are amounts. */
export const QUERIES: Record<string, (lines: DataFrame<{ line: string }>) => DataFrame> = {
  wordcount: (lines) =>
    lines
      .select(explode(split('line', ' ')).alias('word'))
      .groupBy('word')
      .count(),
  udf: (lines) =>
    lines
      .select(explode(withLength(lines.col('line'))).alias('text'))
      .groupBy(length('text'))
      .count(),
  keys: (lines) => lines.groupBy('line').count(),
  windows: (lines) =>
    lines
      .select(expr(`from_json(line, '${EVENT}')`).alias('event'))
      .selectExpr('event.campaign', 'event.kind', 'event.amount', 'timestamp_millis(event.time_ms) AS time')
      .where("kind = 'view'")
      .withWatermark('time', '10 seconds')
      .groupBy(window('time', '10 seconds'), 'campaign')
      .agg(count('*').alias('views'), sum('amount').alias('total'))
      .selectExpr("concat(unix_millis(window.start), ' ', campaign)", 'views', 'total'),
}

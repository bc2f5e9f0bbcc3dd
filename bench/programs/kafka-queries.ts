import type { DataFrame } from 'millrace'
import { count, explode, expr, length, lower, split, sum, udf, window } from 'millrace/functions'

const EVENT = 'user_id STRING, page STRING, campaign INT, kind STRING, amount DOUBLE, time_ms BIGINT, ip STRING'
const SALE =
  'id BIGINT, customer STRUCT<name: STRING, address: STRUCT<city: STRING, zip: STRING>>, payment STRUCT<method: STRING, amount: DOUBLE>, tags ARRAY<STRING>'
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
  regex: (lines) =>
    lines
      .select(explode(split(lower('line'), '[^a-z]+')).alias('word'))
      .where("word != ''")
      .groupBy('word')
      .count(),
  pairs: (lines) =>
    lines
      .select(expr(`from_json(line, '${EVENT}')`).alias('event'))
      .groupBy('event.kind', 'event.page')
      .agg(count('*').alias('events'), sum('event.amount').alias('total'))
      .selectExpr("concat(kind, ' ', page)", 'events', 'total'),
  nested: (lines) =>
    lines
      .select(expr(`from_json(line, '${SALE}')`).alias('sale'))
      .where("sale.payment.method != 'voucher'")
      .groupBy('sale.customer.address.city')
      .agg(count('*'), sum('sale.payment.amount')),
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

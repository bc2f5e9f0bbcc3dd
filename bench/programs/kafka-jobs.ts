// Usage: <servers> <query> <folder> <topic>… Drains each topic in turn, and saves the results for the first.
import { appendFileSync } from 'node:fs'
import { join } from 'node:path'
import { type DataFrame, SparkSession } from 'millrace'
import { count, explode, expr, length, split, sum, udf, window } from 'millrace/functions'

const EVENT = 'user_id STRING, page STRING, campaign INT, kind STRING, amount DOUBLE, time_ms BIGINT, ip STRING'
const withLength = udf((line: string) => [line, `${line} ${line.length}`], 'array<string>')

/** The first column of each result is its key, and the others are amounts. */
const QUERIES: Record<string, (lines: DataFrame<{ line: string }>) => DataFrame> = {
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

async function save(batch: DataFrame) {
  const lines = (await batch.collect()).map((row) => `${Object.values(row).join('\t')}\n`)
  appendFileSync(join(folder!, 'answer.tsv'), lines.join(''))
}

const [servers, name, folder, ...topics] = process.argv.slice(2)
const spark = SparkSession.builder().master('local[2]').getOrCreate()
for (const [i, topic] of topics.entries()) {
  const lines = spark.readStream
    .format('kafka')
    .options({ 'kafka.bootstrap.servers': servers, subscribe: topic, startingOffsets: 'earliest' })
    .option('maxOffsetsPerTrigger', i === 0 ? 50_000 : 1_000_000)
    .load()
    .selectExpr('CAST(value AS STRING) AS line')
    .as<{ line: string }>()
  const writer = QUERIES[name!]!(lines)
    .writeStream.outputMode('update')
    .option('checkpointLocation', join(folder!, topic))
    .trigger({ availableNow: true })
  const query = await (i === 0 ? writer.foreachBatch(save) : writer.format('noop')).start()
  await query.awaitTermination()
  console.log(`finished\t${query.recentProgress.reduce((total, batch) => total + batch.numInputRows, 0)}`)
}
// The harness reads this process's CPU time and memory, and then ends it.
setInterval(() => {}, 60_000)

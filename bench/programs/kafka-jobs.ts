// Usage: <master> <servers> <query> <folder> <topic>… Drains each topic in turn, and saves the results for the first.
import { appendFileSync } from 'node:fs'
import { join } from 'node:path'
import { type DataFrame, SparkSession } from 'millrace'
import { QUERIES } from './kafka-queries.js'

async function save(batch: DataFrame) {
  const lines = (await batch.collect()).map((row) => `${Object.values(row).join('\t')}\n`)
  appendFileSync(join(folder!, 'answer.tsv'), lines.join(''))
}

const [master, servers, name, folder, ...topics] = process.argv.slice(2)
const spark = SparkSession.builder().master(master!).getOrCreate()
for (const [i, topic] of topics.entries()) {
  const lines = spark.readStream
    .format('kafka')
    .options({ 'kafka.bootstrap.servers': servers, subscribe: topic, startingOffsets: 'earliest' })
    .option('maxOffsetsPerTrigger', i === 0 ? 250_000 : 1_000_000)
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

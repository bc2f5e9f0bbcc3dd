// Usage: <port or Kafka's host:port/topic> <checkpoint> <word>. Whenever a batch changes that word's count, prints it
// with the time on the system's monotonic clock.
import { SparkSession } from 'millrace'
import { col, explode, split } from 'millrace/functions'

const [address, checkpoint, watched] = process.argv.slice(2)
const spark = SparkSession.builder().getOrCreate()
const [server, topic] = address!.split('/')
const lines = topic
  ? spark.readStream
      .format('kafka')
      .options({ 'kafka.bootstrap.servers': server, subscribe: topic, startingOffsets: 'earliest' })
      .load()
      .selectExpr('CAST(value AS STRING) AS value')
      .as<{ value: string }>()
  : spark.readStream.format('socket').option('host', '127.0.0.1').option('port', server).load().select('value')
const counts = lines
  .select(explode(split('value', ' ')).alias('word'))
  .groupBy('word')
  .count()

// The test on the count keeps an optimizer from moving the filter below the aggregate, so every word is counted.
const query = await counts
  .where(col('word').equalTo(watched).or(col('count').lt(0)))
  .writeStream.outputMode('update')
  .option('checkpointLocation', checkpoint)
  .foreachBatch(async (batch) => {
    for (const { count } of await batch.collect()) console.log(`${count} ${process.hrtime.bigint()}`)
  })
  .start()
await query.awaitTermination()

// Usage: <port> <checkpoint> <word>. Prints that word's count whenever a batch changes it.
import { SparkSession } from 'millrace'
import { col, explode, split } from 'millrace/functions'

const [port, checkpoint, watched] = process.argv.slice(2)
const spark = SparkSession.builder().getOrCreate()
const lines = spark.readStream.format('socket').option('host', '127.0.0.1').option('port', port).load()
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
    for (const { count } of await batch.collect()) console.log(count)
  })
  .start()
await query.awaitTermination()

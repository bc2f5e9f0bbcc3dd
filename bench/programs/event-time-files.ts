// Usage: <folder> <checkpoint> <query>. Runs a query over JSON files, and prints each batch's figures as JSON.
import { SparkSession } from 'millrace'
import { QUERIES } from './event-time-queries.js'

const [folder, checkpoint, name] = process.argv.slice(2)
const spark = SparkSession.builder().getOrCreate()
const events = spark.readStream
  .format('json')
  .schema('user STRING, id BIGINT, time TIMESTAMP, amount INT')
  .option('maxFilesPerTrigger', 1)
  .load(folder)
const query = await QUERIES[name!]!(events.withWatermark('time', '10 seconds'))
  .writeStream.format('noop')
  .option('checkpointLocation', checkpoint)
  .trigger({ availableNow: true })
  .start()
await query.awaitTermination()
console.log(JSON.stringify(query.recentProgress.map(({ batchDuration, sink }) => [batchDuration, sink.numOutputRows])))

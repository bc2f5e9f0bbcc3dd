// Counts the words that are posted to it, overall and by the minute. The dashboard is at http://localhost:4040.
//   millrace serve examples/daemon-word-count.ts state
//   curl --data-binary @README.md localhost:4040/ingest/lines
//   curl 'localhost:4040/api/queries/words/state?key=the'
import { SparkSession } from 'millrace'
import { explode, split, window } from 'millrace/functions'

const [folder] = process.argv.slice(2)
if (!folder) {
  console.error('Usage: daemon-word-count <checkpoint folder>')
  process.exit(1)
}

const spark = SparkSession.builder().config('spark.sql.streaming.checkpointLocation', folder).getOrCreate()
const lines = spark.readStream.format('http').option('name', 'lines').option('includeTimestamp', true).load()
const words = lines.select('timestamp', explode(split('value', ' ')).alias('word'))

const totals = words.groupBy('word').count()
await totals.writeStream.queryName('words').outputMode('update').format('noop').start()

const perMinute = words.withWatermark('timestamp', '10 seconds').groupBy(window('timestamp', '1 minute')).count()
await perMinute.writeStream.queryName('per-minute').format('console').option('truncate', false).start()

await spark.streams.awaitAnyTermination()

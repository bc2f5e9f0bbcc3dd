// Counts the words that arrive in Kafka. Start a broker with `npm run kafka`, write to a topic as docs/kafka.md
// shows, then:
//   millrace run examples/kafka-word-count.ts localhost:9092 subscribe lines
import { SparkSession } from 'millrace'
import { col, explode, split } from 'millrace/functions'

const args = process.argv.slice(2)
if (args.length !== 3) {
  console.error('Usage: kafka-word-count <bootstrap-servers> <subscribe-type> <topics>')
  console.error('The subscribe type is subscribe, subscribePattern or assign.')
  process.exit(1)
}
const [servers, subscribeType, topics] = args

const spark = SparkSession.builder().appName('kafka-word-count').getOrCreate()
const records = spark.readStream
  .format('kafka')
  .option('kafka.bootstrap.servers', servers)
  .option(subscribeType!, topics)
  .load()
const words = records.select(explode(split(col('value').cast('string'), ' ')).alias('word'))
const counts = words.groupBy('word').count()

const query = await counts.writeStream.queryName('words').outputMode('complete').format('console').start()
await query.awaitTermination()

// Counts the words that arrive on a socket in each window of time. Start `nc -lk 9999`, then:
//   millrace run examples/windowed-network-word-count.ts localhost 9999 10 5
import { SparkSession } from 'millrace'
import { explode, split, window } from 'millrace/functions'

const args = process.argv.slice(2)
const [host, port, length, slide = length] = args
if (args.length < 3 || args.length > 4 || !(Number(slide) > 0 && Number(slide) <= Number(length))) {
  console.error('Usage: windowed-network-word-count <hostname> <port> <window seconds> [<slide seconds>]')
  console.error('The slide must not be longer than the window.')
  process.exit(1)
}

const spark = SparkSession.builder().appName('windowed-network-word-count').getOrCreate()
const lines = spark.readStream
  .format('socket')
  .option('host', host)
  .option('port', port)
  .option('includeTimestamp', true)
  .load()
  .as<{ value: string; timestamp: Date }>()
const words = lines.select(explode(split('value', ' ')).alias('word'), 'timestamp')
const counts = words
  .groupBy(window('timestamp', `${length} seconds`, `${slide} seconds`), 'word')
  .count()
  .orderBy('window')

const query = await counts.writeStream.outputMode('complete').format('console').option('truncate', false).start()
await query.awaitTermination()

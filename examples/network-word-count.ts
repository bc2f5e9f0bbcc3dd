// Counts the words that arrive on a socket. Start `nc -lk 9999`, then:
//   millrace run examples/network-word-count.ts localhost 9999
import { SparkSession } from 'millrace'
import { explode, split } from 'millrace/functions'

const args = process.argv.slice(2)
if (args.length !== 2) {
  console.error('Usage: network-word-count <hostname> <port>')
  process.exit(1)
}
const [host, port] = args

const spark = SparkSession.builder().appName('network-word-count').getOrCreate()
const lines = spark.readStream.format('socket').option('host', host).option('port', port).load()
const words = lines.select(explode(split('value', ' ')).alias('word'))
const counts = words.groupBy('word').count()

const query = await counts.writeStream.queryName('words').outputMode('complete').format('console').start()
await query.awaitTermination()

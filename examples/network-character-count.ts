// Prints each line that arrives on a socket, and the line again with its length. Start `nc -lk 9999`, then:
//   millrace run examples/network-character-count.ts [<hostname> <port>]
import { SparkSession } from 'millrace'
import { explode, udf } from 'millrace/functions'

const args = process.argv.slice(2)
const [host, port] = args.length === 2 ? args : ['localhost', '9999']

const spark = SparkSession.builder().appName('network-character-count').getOrCreate()
const lines = spark.readStream.format('socket').option('host', host).option('port', port).load()
const withLength = udf((line: string) => [line, `${line} ${line.length}`], 'array<string>')

const query = await lines
  .select(explode(withLength(lines.col('value'))))
  .writeStream.format('console')
  .start()
await query.awaitTermination()

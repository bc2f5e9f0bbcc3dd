// What `npm start [<hostname> <port>]` runs: the word count, on a socket if one is listening and else on standard input.
import { MillraceError, SparkSession } from 'millrace'
import { explode, split } from 'millrace/functions'

const [host = 'localhost', port = '9999'] = process.argv.slice(2)
// A word count keeps every word on purpose, so the warning about that is turned off.
const spark = SparkSession.builder().config('spark.millrace.streaming.warnOfUnboundedState', false).getOrCreate()

async function countWords(format: 'socket' | 'stdin', options = {}) {
  const lines = spark.readStream.format(format).options(options).load()
  const counts = lines
    .select(explode(split('value', ' ')).alias('word'))
    .groupBy('word')
    .count()
  const query = await counts.writeStream.outputMode('complete').format('console').start()
  await query.awaitTermination()
}

try {
  await countWords('socket', { host, port, waitForServer: 0 })
} catch (error) {
  if (!(error instanceof MillraceError && error.condition === 'SOCKET_CONNECTION_FAILED')) throw error
  console.error(`Nothing is listening on ${host}:${port} (try \`nc -lk ${port}\`), so reading standard input instead.`)
  await countWords('stdin')
}

// Keeps running statistics for each key with updateStateByKey, and prints all keys in every batch.
// Start `nc -lk 9999`, type lines such as `foo 5` there, and:
//   millrace run examples/update-state-by-key.ts localhost 9999 state
import { Seconds, SparkContext, StatCounter, StreamingContext } from 'millrace'

const [host, port, checkpoint, seconds = '10'] = process.argv.slice(2)
if (!host || !port || !checkpoint) {
  console.error('Usage: update-state-by-key <hostname> <port> <checkpoint folder> [<batch seconds>]')
  process.exit(1)
}

const ssc = new StreamingContext(new SparkContext('local', 'update-state-by-key'), Seconds(Number(seconds)))
ssc.checkpoint(checkpoint)

const readings = ssc
  .socketTextStream(host, port)
  .map((line) => line.trim().split(/\s+/))
  .map(([key = '', value]) => [key, Number(value)])
  .filter(([, value]) => !Number.isNaN(value))

readings.updateStateByKey((values, previous?: StatCounter) => (previous ?? new StatCounter()).merge(values)).print()

await ssc.start()
await ssc.awaitTermination()

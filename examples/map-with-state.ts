// Keeps running statistics for each key with mapWithState. It prints only the keys that a batch touches, and forgets a
// key that has been idle for an hour. Start `nc -lk 9999`, type lines such as `foo 5` there, and:
//   millrace run examples/map-with-state.ts localhost 9999 state
import { Minutes, Seconds, SparkContext, StatCounter, type State, StateSpec, StreamingContext } from 'millrace'

const [host, port, checkpoint, seconds = '10'] = process.argv.slice(2)
if (!host || !port || !checkpoint) {
  console.error('Usage: map-with-state <hostname> <port> <checkpoint folder> [<batch seconds>]')
  process.exit(1)
}

function track(key: string, value: number | undefined, state: State<StatCounter>) {
  if (value === undefined) return `${key} has gone quiet`
  state.update((state.getOption() ?? new StatCounter()).merge(value))
  // A copy, because the key's next record changes the state in place.
  return [key, state.get().copy()]
}

const ssc = new StreamingContext(new SparkContext('local', 'map-with-state'), Seconds(Number(seconds)))
ssc.checkpoint(checkpoint)

ssc
  .socketTextStream(host, port)
  .flatMap((line) => {
    const [, key, value] = /^\s*(\S+)\s+(-?\d+(?:\.\d+)?)\s*$/.exec(line) ?? []
    return key ? [[key, Number(value)] as const] : []
  })
  .mapWithState(StateSpec.function(track).timeout(Minutes(60)))
  .print()

await ssc.start()
await ssc.awaitTermination()

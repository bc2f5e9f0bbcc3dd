// Runs a one-broker Kafka on loopback until interrupted: npm run kafka [-- <port>]
import { KAFKA_VERSION, KafkaCluster } from './kafka-cluster.js'

const [port = '9092'] = process.argv.slice(2)
if (!/^\d+$/.test(port)) {
  console.error('Usage: npm run kafka [-- <port>]\nThe port is 9092 by default, and 0 picks a free one.')
  process.exit(1)
}
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit())

const cluster = await KafkaCluster.start({ port: Number(port), jvmFlags: [] })
console.log(`Kafka ${KAFKA_VERSION} is listening on ${cluster.servers()}. Ctrl-C stops it and deletes its data.`)

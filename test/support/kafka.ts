import kafkajs from 'kafkajs'
import { KafkaCluster } from '../../scripts/kafka-cluster.js'
import { skipWithout } from './child.js'
import { until } from './until.js'

/** The `skip` option for a test that needs a broker. */
export const skipWithoutKafka = () => skipWithout('java', 'javac', 'mvn')

/** Starts real brokers, for `KafkaCluster`'s options. They take seconds to start, so share them and call `destroy` after. */
export async function startKafka(options = {}) {
  return new TestKafka(
    await KafkaCluster.start({ ...options, settings: { 'auto.create.topics.enable': false, ...options.settings } }),
  )
}

class TestKafka {
  #topics = 0

  constructor(cluster) {
    this.cluster = cluster
    this.servers = cluster.servers()
    this.client = new kafkajs.Kafka({
      brokers: this.servers.split(','),
      logLevel: kafkajs.logLevel.NOTHING,
      connectionTimeout: 30_000,
      retry: { retries: 60, initialRetryTime: 50, maxRetryTime: 500 },
    })
  }

  /** Creates a topic and returns its name, which is a new one unless given. */
  async createTopic({ name = `topic-${++this.#topics}`, partitions = 1, settings = {}, ...rest } = {}) {
    const configEntries = Object.entries(settings).map(([name, value]) => ({ name, value: String(value) }))
    const topic = { topic: name, numPartitions: rest.replicaAssignment ? -1 : partitions, configEntries, ...rest }
    await this.admin((admin) => admin.createTopics({ topics: [topic], waitForLeaders: false, timeout: 60_000 }))
    await this.admin((admin) => retried(() => admin.fetchTopicOffsets(name)))
    return name
  }

  /** Sends texts, or `{ key, value, partition, timestamp, headers }` objects. A retry can repeat them while a broker restarts. */
  produce(topic, records) {
    const messages = records.map((record) => (typeof record === 'string' ? { value: record } : record))
    const producer = this.client.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner })
    return using(producer, async () => {
      for (let from = 0; from < messages.length; from += 1000) {
        await producer.send({ topic, messages: messages.slice(from, from + 1000) })
      }
    })
  }

  /** Runs `work` with a kafkajs admin client. */
  admin(work) {
    return using(this.client.admin(), work)
  }

  /** Stops the first broker and starts it again on the same port and data. */
  async restart(signal = 'SIGTERM') {
    await this.cluster.brokers[0].stop(signal)
    await this.cluster.brokers[0].start()
  }

  destroy() {
    return this.cluster.destroy()
  }
}

async function using(client, work) {
  await client.connect()
  try {
    return await work(client)
  } finally {
    await client.disconnect()
  }
}

/** A new topic takes a moment to reach every broker. */
const retried = (attempt) => until(() => attempt().catch(() => false))

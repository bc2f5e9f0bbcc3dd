import { Producer } from '../../sinks/kafka/producer.js'
import { Client, DEFAULT_RETRY_MS } from '../../sources/kafka/client/client.js'
import { clientSettings } from '../../sources/kafka/client/settings.js'
import { Options } from '../../src/common/options.js'
import { BATCH_ROWS } from '../../src/exec/column-batch.js'

export const PARTITIONS = 2
const RECORD_BATCH_BYTES = 256 * 1024

/** Deals records out to the partitions of a new topic. */
export async function fillTopic(servers: string, topic: string, count: number, nextRecord: () => string) {
  async function* chunks() {
    for (let done = 0; done < count; done += BATCH_ROWS) {
      yield Array.from({ length: Math.min(BATCH_ROWS, count - done) }, (_, row) => {
        return { topic, partition: row % PARTITIONS, key: null, value: Buffer.from(nextRecord()), headers: [] }
      })
    }
  }
  const settings = await clientSettings(new Options('the benchmark', [['kafka.bootstrap.servers', servers]]))
  const client = new Client(settings, DEFAULT_RETRY_MS)
  const compression = { id: 0, compress: (bytes: Buffer) => bytes }
  const producer = new Producer(client, { acks: 1, compression, requestBytes: PARTITIONS * RECORD_BATCH_BYTES })
  await producer.write(chunks()).finally(() => client.close())
}

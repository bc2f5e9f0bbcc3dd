import { brokerError, MESSAGE_TOO_LARGE, TransientFault } from '../../sources/kafka/client/faults.js'
import { type Address, Encoder, exchange } from '../../sources/kafka/client/kafkajs.js'
import { byTopic, type PartitionName, parsePartition, partitionName } from '../../sources/kafka/client/partitions.js'
import type { Topology } from '../../sources/kafka/client/topology.js'
import { MillraceError } from '../../src/common/errors.js'
import { type Compression, contentSize, encodeBatch, type OutgoingRecord } from './encode.js'

export interface SendSettings {
  /** 1 for the leader alone, or -1 for all replicas in sync. */
  readonly acks: number
  readonly compression: Compression
}

/** The batches that each partition has still to acknowledge, in order. */
type Unsent = Map<PartitionName, (readonly OutgoingRecord[])[]>

/** Delivers records to their leaders. A partition has one batch in flight, so retries can repeat but never reorder. */
export class Sender {
  constructor(
    private readonly topology: Topology,
    private readonly settings: SendSettings,
  ) {}

  send(records: ReadonlyMap<PartitionName, readonly OutgoingRecord[]>): Promise<void> {
    const { topology } = this
    const unsent: Unsent = new Map(Array.from(records, ([name, batch]) => [name, [batch]]))
    return topology.client.retrying(async (isRetry) => {
      if (isRetry) await topology.refresh([...new Set([...unsent.keys()].map((name) => parsePartition(name).topic))])
      while (unsent.size > 0) {
        const requests = topology.byLeader(unsent.keys()).map(([leader, names]) => this.#request(leader, names, unsent))
        const faults = (await Promise.allSettled(requests)).flatMap((result) =>
          result.status === 'rejected' ? [result.reason] : result.value,
        )
        if (faults.length > 0) throw faults.find((fault) => !(fault instanceof TransientFault)) ?? faults[0]
      }
    })
  }

  /** Sends each partition's first batch, takes out those that arrive, and returns the faults of the others. */
  async #request(leader: Address, names: readonly PartitionName[], unsent: Unsent): Promise<MillraceError[]> {
    const { client } = this.topology
    const { acks, compression } = this.settings
    const topics = byTopic(names.map((name) => [name, { records: unsent.get(name)![0]! }]))
    const body = new Encoder().writeString(null).writeInt16(acks).writeInt32(client.settings.requestTimeout)
    body.writeInt32(topics.length)
    for (const { topic, partitions } of topics) {
      body.writeString(topic).writeInt32(partitions.length)
      for (const { partition, records } of partitions)
        body.writeInt32(partition).writeBytes(encodeBatch(records, Date.now(), compression))
    }
    const { request, response } = exchange('Produce', { acks })
    const answer = await client.send(leader, 'data', { request: { ...request, encode: async () => body }, response })
    return answer.topics.flatMap(({ topicName, partitions }) =>
      partitions.flatMap(
        ({ partition, errorCode }) => settle(unsent, partitionName(topicName, partition), errorCode) ?? [],
      ),
    )
  }
}

function settle(unsent: Unsent, name: PartitionName, errorCode: number): MillraceError | undefined {
  if (errorCode !== 0 && errorCode !== MESSAGE_TOO_LARGE) return brokerError(errorCode, `write to ${name}`)
  const batches = unsent.get(name)!
  const records = batches.shift()!
  if (errorCode === MESSAGE_TOO_LARGE) {
    if (records.length === 1) {
      return new MillraceError(
        'KAFKA_RECORD_TOO_LARGE',
        `A record of ${contentSize(records[0]!)} bytes is too large for ${name}. Raise the topic's max.message.bytes, or set kafka.compression.type.`,
      )
    }
    const half = records.length >> 1
    batches.unshift(records.slice(0, half), records.slice(half))
  }
  if (batches.length === 0) unsent.delete(name)
  return undefined
}

import type { Client } from '../../sources/kafka/client/client.js'
import { type PartitionName, partitionName } from '../../sources/kafka/client/partitions.js'
import { Topology } from '../../sources/kafka/client/topology.js'
import { MillraceError } from '../../src/common/errors.js'
import { contentSize, type OutgoingRecord } from './encode.js'
import { partitionOfKey } from './partitioner.js'
import type { AddressedRecord } from './rows.js'
import { Sender, type SendSettings } from './sender.js'

/** About what a record's length, attributes, timestamp and offset take. */
const RECORD_OVERHEAD = 8
/** Records without a key move on to the next partition after this many bytes, and after each request. */
const STICKY_BYTES = 16 * 1024
const METADATA_AGE_MS = 30_000

export interface ProducerSettings extends SendSettings {
  /** How much is gathered before it is sent. */
  readonly requestBytes: number
}

/** Gathers records by partition, and sends one round of requests while the next is being gathered. */
export class Producer {
  readonly #topology: Topology
  readonly #sender: Sender
  readonly #partitions = new Map<string, readonly PartitionName[]>()
  #partitionsSince = 0
  #turn = Math.floor(Math.random() * 2 ** 16)
  #bytesThisTurn = 0

  constructor(
    client: Client,
    private readonly settings: ProducerSettings,
  ) {
    this.#topology = new Topology(client)
    this.#sender = new Sender(this.#topology, settings)
  }

  /** Resolves when every record has been acknowledged. */
  async write(chunks: AsyncIterable<readonly AddressedRecord[]>): Promise<void> {
    if (performance.now() - this.#partitionsSince > METADATA_AGE_MS) this.#partitions.clear()
    let gathered = new Map<PartitionName, OutgoingRecord[]>()
    let gatheredBytes = 0
    let sending: Promise<void> | undefined
    const flush = async () => {
      await sending
      sending = this.#sender.send(gathered)
      // A failure is thrown where this is next awaited.
      sending.catch(() => {})
      gathered = new Map()
      gatheredBytes = 0
      this.#turn++
    }
    for await (const records of chunks) {
      for (const record of records) {
        const size = contentSize(record) + RECORD_OVERHEAD
        if (gatheredBytes > 0 && gatheredBytes + size > this.settings.requestBytes) await flush()
        let names = this.#partitions.get(record.topic)
        if (!names || (record.partition ?? 0) >= names.length) names = await this.partitionsOf(record.topic)
        const name = this.#choose(record, size, names)
        if (gathered.has(name)) gathered.get(name)!.push(record)
        else gathered.set(name, [record])
        gatheredBytes += size
      }
    }
    if (gatheredBytes > 0) await flush()
    await sending
  }

  /** As with the Java producer, the broker creates the topic if it is set to do so. */
  async partitionsOf(topic: string): Promise<readonly PartitionName[]> {
    const topology = this.#topology
    const ask = () => topology.client.retrying(() => topology.refresh([topic], { create: true }))
    const length = (await topology.settled(ask, (counts) => counts.has(topic))).get(topic)
    if (!length) throw await topology.topicNotFound(topic)
    const names = Array.from({ length }, (_, partition) => partitionName(topic, partition))
    if (this.#partitions.size === 0) this.#partitionsSince = performance.now()
    this.#partitions.set(topic, names)
    return names
  }

  #choose({ topic, partition, key }: AddressedRecord, size: number, names: readonly PartitionName[]): PartitionName {
    if (partition !== null) {
      if (names[partition]) return names[partition]
      throw new MillraceError(
        'KAFKA_PARTITION_NOT_FOUND',
        `A row is for partition ${partition} of \`${topic}\`, whose partitions are 0 to ${names.length - 1}.`,
      )
    }
    if (key) return names[partitionOfKey(key, names.length)]!
    this.#bytesThisTurn += size
    if (this.#bytesThisTurn > STICKY_BYTES) {
      this.#bytesThisTurn = size
      this.#turn++
    }
    return names[this.#turn % names.length]!
  }
}

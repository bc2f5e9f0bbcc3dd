import { brokerError, OFFSET_OUT_OF_RANGE, TransientFault } from './client/faults.js'
import { type FetchedPartition, fetchExchange } from './client/fetch.js'
import type { Address } from './client/kafkajs.js'
import type { PartitionName, Positions } from './client/partitions.js'
import { type Stretch, splitBatches } from './records/batches.js'
import type { Topics } from './topics.js'

const SMALLEST_SHARE = 16 * 1024
/** How many fetches a partition may be ahead of the reader, counting the one that is being read. */
const DEPTH = 3

export interface FetchLimits {
  /** The most to ask of one partition at a time. */
  readonly partitionBytes: number
  /** The most to hold that has not been asked for yet. */
  readonly totalBytes: number
}

/** One partition's log from the reader's position, as far as it has been fetched. */
class Lane {
  stretches: Stretch[] = []
  fetching: Promise<unknown> | undefined
  /** A fetch ahead brought nothing, so there will be no other until the reader has fetched for itself. */
  isStalled = false
  fetchOffset: number

  constructor(
    readonly name: PartitionName,
    public position: number,
    public horizon: number,
  ) {
    this.fetchOffset = position
  }
}

/**
 * Fetches while the query computes, within a budget. What lies beyond one micro-batch is kept for the next. Fetching
 * ahead never fails: a partition that it cannot serve is fetched again, with retries, when the reader gets there.
 */
export class ReadAhead {
  /** In the order in which they will be read. */
  #lanes = new Map<PartitionName, Lane>()
  readonly #busyLeaders = new Set<Address>()
  #heldBytes = 0
  #promisedBytes = 0

  constructor(
    private readonly topics: Topics,
    private readonly limits: FetchLimits,
  ) {}

  /** Says which partitions are read next, in order, from where, and up to which offset there is anything to fetch. */
  plan(starts: Positions, horizonOf: (name: PartitionName) => number): void {
    const earlier = this.#lanes
    this.#lanes = new Map()
    for (const [name, start] of starts) {
      const kept = earlier.get(name)
      const lane = kept?.position === start ? kept : new Lane(name, start, 0)
      lane.horizon = horizonOf(name)
      this.#lanes.set(name, lane)
    }
    const stretches = [...this.#lanes.values()].flatMap((lane) => lane.stretches)
    this.#heldBytes = stretches.reduce((total, { bytes }) => total + bytes.length, 0)
  }

  /** The stretch at a partition's position, or nothing if the cluster does not have that offset. */
  async current(name: PartitionName): Promise<Stretch | undefined> {
    const lane = this.#lanes.get(name)!
    if (lane.stretches.length === 0) {
      this.#fetchAhead()
      await lane.fetching
    }
    if (lane.stretches.length === 0) {
      lane.isStalled = true
      await this.topics.client.retrying((isRetry) => this.#fetchNow(lane, isRetry))
      lane.isStalled = false
    }
    this.#fetchAhead()
    return lane.stretches[0]
  }

  /** Moves a partition's position on. */
  advance(name: PartitionName, position: number): void {
    const lane = this.#lanes.get(name)!
    lane.position = position
    lane.fetchOffset = Math.max(lane.fetchOffset, position)
    while (lane.stretches[0] && lane.stretches[0].endOffset <= position)
      this.#heldBytes -= lane.stretches.shift()!.bytes.length
  }

  /** Says that a partition will not be read again before the next plan. */
  finish(name: PartitionName): void {
    const lane = this.#lanes.get(name)!
    this.#lanes.delete(name)
    if (this.#heldBytes <= this.limits.totalBytes) this.#lanes.set(name, lane)
    else for (const { bytes } of lane.stretches) this.#heldBytes -= bytes.length
  }

  async #fetchNow(lane: Lane, isRetry: boolean): Promise<void> {
    if (isRetry) {
      await this.topics.refresh()
      if (!this.topics.partitions.includes(lane.name)) return
    }
    const leader = this.topics.topology.leader(lane.name)
    const errorCode = (await this.#fetch(leader, [lane], this.limits.partitionBytes)).get(lane.name)?.errorCode
    if (lane.stretches.length > 0 || errorCode === OFFSET_OUT_OF_RANGE) return
    if (errorCode) throw brokerError(errorCode, `read ${lane.name}`)
    // An empty answer never moves the position: a new leader, a quota or remote storage can each cause one.
    throw new TransientFault('KAFKA_UNAVAILABLE', `Kafka gives no records at offset ${lane.position} of ${lane.name}.`)
  }

  #fetchAhead(): void {
    const { partitionBytes, totalBytes } = this.limits
    const evenShare = Math.floor(totalBytes / DEPTH / this.#lanes.size)
    const share = Math.min(Math.max(evenShare, SMALLEST_SHARE), partitionBytes)
    const requests = new Map<Address, Lane[]>()
    for (const lane of this.#lanes.values()) {
      if (this.#heldBytes + this.#promisedBytes + share > totalBytes) break
      if (lane.fetching || lane.isStalled || lane.fetchOffset >= lane.horizon || lane.stretches.length >= DEPTH)
        continue
      const leader = this.topics.topology.knownLeader(lane.name)
      if (!leader || this.#busyLeaders.has(leader)) continue
      if (!requests.has(leader)) requests.set(leader, [])
      requests.get(leader)!.push(lane)
      this.#promisedBytes += share
    }
    for (const [leader, lanes] of requests) {
      this.#busyLeaders.add(leader)
      const before = lanes.map((lane) => lane.fetchOffset)
      const settle = () => {
        this.#busyLeaders.delete(leader)
        this.#promisedBytes -= share * lanes.length
        for (const [i, lane] of lanes.entries()) {
          lane.fetching = undefined
          lane.isStalled = lane.fetchOffset === before[i]
        }
        this.#fetchAhead()
      }
      const fetching = this.#fetch(leader, lanes, share).then(settle, settle)
      for (const lane of lanes) lane.fetching = fetching
    }
  }

  async #fetch(leader: Address, lanes: readonly Lane[], maxBytes: number): Promise<Map<string, FetchedPartition>> {
    const { client, isolation } = this.topics
    const partitions = lanes.map(({ name, fetchOffset }) => [name, { fetchOffset, maxBytes }] as const)
    const answer = await client.send(leader, 'data', fetchExchange({ isolation, waitMs: 0, partitions }))
    for (const [i, lane] of lanes.entries()) {
      const fetched = answer.get(lane.name)
      const { fetchOffset } = partitions[i]![1]
      if (!fetched || this.#lanes.get(lane.name) !== lane || lane.fetchOffset !== fetchOffset) continue
      const stretch = splitBatches(detached(fetched.records), fetchOffset, fetched.aborted)
      if (!stretch) continue
      lane.stretches.push(stretch)
      lane.fetchOffset = stretch.endOffset
      this.#heldBytes += stretch.bytes.length
    }
    return answer
  }
}

/** A small part of an answer is copied, so that it does not keep the whole answer alive. */
function detached(records: Buffer): Buffer {
  return 4 * records.length < records.buffer.byteLength ? Buffer.from(records) : records
}

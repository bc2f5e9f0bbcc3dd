import type { Split } from '../../src/exec/splits.js'
import { comparePartitions, type PartitionName, type Positions, parsePartition } from './client/partitions.js'
import type { DataLoss } from './data-loss.js'
import { type FetchLimits, ReadAhead } from './read-ahead.js'
import type { Reject } from './records/decode.js'
import type { ColumnName } from './records/schema.js'
import { splitsOf } from './records/splits.js'
import { EARLIEST, LATEST, type Topics } from './topics.js'

const RECHECK_MS = 100

/** Reads ranges of offsets. Rows come by topic, partition and offset, however the fetches happen to fall. */
export class RangeReader {
  /** Left by the last read that ran to its end. A plan that scans the source twice has two reads going at once. */
  #spare: ReadAhead | undefined

  constructor(
    private readonly topics: Topics,
    private readonly limits: FetchLimits,
    private readonly loss: DataLoss,
    private readonly reject: Reject,
  ) {}

  /** Offsets between `end` and `latest` may be fetched for the next call. */
  async *splits(
    start: Positions,
    end: Positions,
    columns: readonly ColumnName[],
    latest: Positions = end,
  ): AsyncIterable<Split> {
    const startOf = (name: PartitionName) => start.get(name) ?? 0
    const names = [...end.keys()].filter((name) => startOf(name) < end.get(name)!).sort(comparePartitions)
    const ahead = this.#spare ?? new ReadAhead(this.topics, this.limits)
    this.#spare = undefined
    ahead.plan(new Map(names.map((name) => [name, startOf(name)])), (name) =>
      Math.max(end.get(name)!, latest.get(name) ?? 0),
    )
    for (const name of names) {
      const until = end.get(name)!
      for (let from = startOf(name); from < until; ahead.advance(name, from)) {
        const stretch = await ahead.current(name)
        if (stretch) yield* splitsOf(stretch, { ...parsePartition(name), from, until, columns }, this.reject)
        from = Math.min(stretch?.endOffset ?? (await this.#afterLoss(name, from, until)), until)
      }
      ahead.finish(name)
    }
    this.#spare = ahead
  }

  /** Finds out why the cluster does not have `from`, reports that, and returns where to go on. */
  async #afterLoss(name: PartitionName, from: number, until: number): Promise<number> {
    const { topics, loss } = this
    if ((await topics.missing([name])).length > 0) {
      loss.partitionsGone([name])
      return until
    }
    const offsetAt = async (end: number) =>
      (await topics.offsetsAt((each) => (each === name ? end : undefined))).get(name) ?? 0
    const earliest = await offsetAt(EARLIEST)
    if (from < earliest) {
      loss.deleted(name, from, loss.isFatal ? earliest : Math.min(earliest, until))
      return earliest
    }
    const latest = await offsetAt(LATEST)
    if (from > latest) {
      loss.beyondEnd(name, from, latest)
      return until
    }
    await topics.client.pause(RECHECK_MS)
    return from
  }
}

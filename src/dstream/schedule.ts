import type { Clock } from '../common/clock.js'

/** How many batches a context may fall behind before it gives up on making up for each of them. */
const MOST_BATCHES_BEHIND = 100

export type Position = {
  /** The time of the last batch. */
  readonly time: number
  /** How many batches in a row have run too far behind. */
  readonly late: number
}

/**
 * Gives each batch its time. As in Spark the times follow one another an interval apart, and a context that is behind
 * runs the missed batches at once. After a long outage it runs only enough of them to empty its windows, and skips to now.
 */
export class Schedule {
  position: Position | undefined
  #firstTime: number | undefined

  constructor(
    private readonly intervalMs: number,
    /** For how many batches a record can stay in the windows. */
    private readonly windowBatches: number,
    private readonly clock: Clock,
  ) {}

  /** When the next batch is due. */
  nextTime(): number {
    if (this.position) return this.#floor(this.position.time) + this.intervalMs
    this.#firstTime ??= this.#floor(this.clock.now()) + this.intervalMs
    return this.#firstTime
  }

  /** It depends only on what the checkpoint holds, so a batch that runs again gets the same time. */
  advance(plannedAt: number): number {
    const now = this.#floor(plannedAt)
    const next = this.position ? this.nextTime() : now
    const late = now - next > MOST_BATCHES_BEHIND * this.intervalMs ? this.position!.late + 1 : 0
    this.position = late > this.windowBatches ? { time: now, late: 0 } : { time: next, late }
    return this.position.time
  }

  #floor(time: number): number {
    return Math.floor(time / this.intervalMs) * this.intervalMs
  }
}

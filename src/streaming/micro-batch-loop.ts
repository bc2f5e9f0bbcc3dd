import { isDeepStrictEqual } from 'node:util'
import type { Clock } from '../common/clock.js'
import { inContext } from '../common/errors.js'
import type { BatchRelation } from '../exec/operator.js'
import type { Relation } from '../plan/relation.js'
import type { BatchPlan, Checkpoint } from './checkpoint.js'
import type { BatchOutcome, Dataflow, MicroBatch } from './dataflow.js'
import type { Input } from './input.js'
import type { Offset } from './source.js'
import { StateLog } from './state/state-log.js'
import { Stopwatch } from './stopwatch.js'

export interface FinishedBatch extends BatchOutcome {
  readonly plan: BatchPlan
  readonly durationMs: Readonly<Record<string, number>>
}

/**
 * Plan, run, commit. A batch is written down before it runs, and its effects on state are saved in the transaction that
 * marks it done. So after a crash it runs again from the same state, on the same input, with the same id.
 */
export class MicroBatchLoop {
  readonly #logs: readonly StateLog[]
  #last: Omit<BatchPlan, 'start'>
  #unfinished: BatchPlan | undefined

  constructor(
    private readonly dataflow: Dataflow,
    private readonly inputs: readonly Input[],
    private readonly checkpoint: Checkpoint,
    private readonly clock: Clock,
  ) {
    const { committed, unfinished } = checkpoint.recover()
    this.#last = committed ?? { id: -1, timestamp: 0, end: checkpoint.initialOffsets()! }
    this.#unfinished = unfinished
    for (const operator of dataflow.stateful) operator.spillTo?.(checkpoint.spill)
    this.#logs = dataflow.stateful.map(
      (operator, i) => new StateLog(operator, checkpoint.readState(i), checkpoint.spill),
    )
    if (committed) dataflow.resume?.(committed.carry)
  }

  get hasUnfinishedBatch(): boolean {
    return this.#unfinished !== undefined
  }

  /** Tells the sources what is committed. A crash may have come between the last commit and its announcement. */
  async announceCommit(): Promise<void> {
    if (this.#last.id < 0) return
    for (const [i, { source }] of this.inputs.entries()) await source.commit?.(this.#last.end[i]!)
  }

  /** Runs one batch, if there is a reason to. After a failure the loop must not be used again. */
  async step(takeAll: boolean, onPlanned: () => void): Promise<FinishedBatch | undefined> {
    const watch = new Stopwatch()
    const plan = this.#unfinished ?? (await this.#plan(takeAll, watch))
    if (!plan) return undefined
    this.#unfinished = undefined
    onPlanned()

    try {
      const outcome = await this.dataflow.run(this.#begin(plan))
      watch.lap('addBatch')

      this.checkpoint.commit({
        id: plan.id,
        carry: outcome.carry,
        state: this.#logs.map((log) => log.write(plan.id)),
        deadLetters: this.inputs.flatMap((input) => input.deadLetters),
      })
      this.#last = plan
      await this.announceCommit()
      watch.lap('commitOffsets')
      return { ...outcome, plan, durationMs: watch.durations() }
    } catch (error) {
      throw inContext(error, `in batch ${plan.id}`, 'STREAM_FAILED')
    }
  }

  async #plan(takeAll: boolean, watch: Stopwatch): Promise<BatchPlan | undefined> {
    const start = this.#last.end
    const end: Offset[] = await Promise.all(this.inputs.map(({ source }, i) => source.latestOffset(start[i]!, takeAll)))
    watch.lap('latestOffset')
    const timestamp = Math.max(this.clock.now(), this.#last.timestamp)
    if (isDeepStrictEqual(start, end) && !((this.dataflow.dueAt?.() ?? Infinity) <= timestamp)) return undefined

    const plan = { id: this.#last.id + 1, timestamp, start, end }
    this.checkpoint.plan(plan)
    watch.lap('walCommit')
    return plan
  }

  #begin({ id, timestamp, start, end }: BatchPlan): MicroBatch {
    for (const [i, input] of this.inputs.entries()) input.begin(start[i]!, end[i]!)
    const inputOf = (relation: Relation) => this.inputs.find((input) => input.relation === relation)!
    return {
      id,
      timestamp,
      scan: (relation, columns) =>
        relation.isStreaming ? inputOf(relation).read(columns) : (relation as BatchRelation).scan(columns),
      hasData: (relation) => inputOf(relation).hasData,
      reject: (relation, origin, error) => inputOf(relation).reject(origin, error),
      deadLetter: (relation, letter) => void inputOf(relation).deadLetters.push(letter),
    }
  }
}

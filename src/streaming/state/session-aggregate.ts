import { Sessions } from '../../exec/aggregate/sessions.js'
import type { ColumnBatch } from '../../exec/column-batch.js'
import type { Compiler } from '../../exec/compiler.js'
import type { Operator } from '../../exec/operator.js'
import type { Attribute } from '../../plan/expression.js'
import type { NodeOf } from '../../plan/resolved-plan.js'
import { timeRoleOf } from '../../plan/time-columns.js'
import { LateRows } from '../event-time/late-rows.js'
import { DueHeap } from '../keyed/store/due-heap.js'
import { compareKeys } from './entry-state.js'
import { GroupState } from './group-state.js'
import type { NodeContext, StatefulNode } from './node.js'

/** An aggregate over a stream with a session window among its keys. A session that grows becomes a new entry. */
export class SessionAggregate extends GroupState implements StatefulNode {
  readonly followsWatermark: boolean
  readonly unboundedState: string | undefined
  readonly #sessions: Sessions
  readonly #late: LateRows
  readonly #expiring = new DueHeap()

  constructor(
    node: NodeOf<'aggregate'>,
    private readonly position: number,
    private readonly context: NodeContext,
  ) {
    const sessions = new Sessions(node, position)
    super(node, sessions.groups, 'sessionWindowStateStoreSaveExec')
    this.#sessions = sessions
    this.#late = new LateRows(context.watermark)
    this.followsWatermark = context.mode !== 'complete'
    this.unboundedState = this.followsWatermark ? undefined : this.keepsGroups()
  }

  compile(columns: readonly Attribute[], compiler: Compiler): Operator {
    const { child } = this.node
    const { inputs } = this.groups
    const session = inputs[this.position]!
    const time = timeRoleOf(session, child).watermark && session
    const absorb = this.#late.feed(compiler, child, inputs, time, (code, operands) =>
      this.#sessions.emitArrival(code, operands),
    )
    return (run) => this.#run(() => absorb(run), columns)
  }

  async *#run(absorb: () => Promise<void>, columns: readonly Attribute[]): AsyncIterable<ColumnBatch> {
    const { mode, watermark } = this.context
    await absorb()
    await this.#sessions.merge((group) => this.evict(group))
    const touched = this.groups.takeTouched()
    for (const group of touched) this.#expiring.set(group, this.#endOf(group))
    this.saveAll(touched)

    const emitted = this.#expiring.upTo(mode === 'complete' ? Infinity : watermark.expiredMicros)
    emitted.sort((a, b) => this.#endOf(a) - this.#endOf(b) || compareKeys(this.table, a, b))
    yield* this.groups.results(Int32Array.from(emitted), columns)
    if (mode !== 'complete') for (const group of emitted) this.evict(group)
  }

  #endOf(group: number): number {
    return Number(this.#sessions.endOf(group))
  }

  protected admit(blob: Buffer, start: number, end: number): number {
    const { keys } = this.groups
    const group = this.#sessions.admit(keys.valuesOf(keys.idOfEncoded(blob, start, end)))
    this.#expiring.set(group, this.#endOf(group))
    return group
  }

  protected forget(group: number): void {
    this.#expiring.set(group, undefined)
    this.#sessions.remove(group)
  }

  protected measure() {
    const memoryUsedBytes = this.accumulatorBytes + this.#expiring.memoryBytes
    return { numRowsDroppedByWatermark: this.#late.numDropped, memoryUsedBytes }
  }
}

import { breathe } from '../../../exec/breathe.js'
import { BATCH_ROWS, batchesOf, type ColumnBatch, rowsOf } from '../../../exec/column-batch.js'
import type { Compiler } from '../../../exec/compiler.js'
import type { Operator, Run } from '../../../exec/operator.js'
import type { Attribute } from '../../../plan/expression.js'
import { sideOf } from '../../../plan/joins.js'
import type { NodeOf } from '../../../plan/resolved-plan.js'
import type { Tuple } from '../../../types/value.js'
import { LateRows } from '../../event-time/late-rows.js'
import type { NodeContext, StatefulNode } from '../node.js'
import type { StateMetrics } from '../operator.js'
import { JoinState } from './join-state.js'
import { NO_KEY } from './row-chains.js'
import { boundOf, compileTest, type JoinSide, planSide, positionIn, type RowTest } from './side.js'
import type { Side } from './time-bounds.js'

const SIDES = [0, 1] as const

/** A symmetric hash join: each row meets the held rows of the other side, and is then held until its time bound passes. */
export class StreamJoin implements StatefulNode {
  readonly followsWatermark: boolean
  readonly watermarkLag: number
  readonly unboundedState: string | undefined
  readonly #late: readonly LateRows[]
  #sides!: readonly JoinSide[]
  #state!: JoinState
  #ownTests!: readonly RowTest[]
  #pairTest!: RowTest
  /** Where each result column is found. */
  #output!: readonly { readonly side: Side; readonly position: number }[]
  #results: Tuple[] = []

  constructor(
    private readonly join: NodeOf<'join'>,
    private readonly context: NodeContext,
  ) {
    const bounds = SIDES.map((side) => boundOf(join, side))
    const unbounded = ['left', 'right'].filter((_, side) => !bounds[side])
    this.followsWatermark = unbounded.length < 2
    this.watermarkLag = Math.max(0, ...bounds.map((bound) => -(bound?.offset ?? 0)))
    this.unboundedState =
      unbounded.length === 0
        ? undefined
        : `the join keeps every row of its ${unbounded.join(' and ')} stream. Rows expire when both streams have a watermark, and the condition bounds each event time by the other.`
    this.#late = SIDES.map(() => new LateRows(context.watermark))
  }

  get shape() {
    return this.#state.shape
  }

  compile(columns: readonly Attribute[], compiler: Compiler): Operator {
    const { join } = this
    const sides = SIDES.map((side) => planSide(join, side, columns))
    this.#sides = sides
    this.#state = new JoinState(join, sides)
    this.#ownTests = SIDES.map((side) => compileTest(join, sides, side))
    this.#pairTest = compileTest(join, sides, undefined)
    this.#output = columns.map((column) => {
      const side = sideOf(join, column)!
      return { side, position: positionIn(sides[side]!, column) }
    })
    const inputs = sides.map(({ held, eventTime }, i) =>
      this.#late[i]!.evaluate(compiler, join.children[i]!, held, eventTime),
    )
    return (run) => this.#run(inputs, run)
  }

  async *#run(inputs: readonly Operator[], run: Run): AsyncIterable<ColumnBatch> {
    // In a semi join, a left row that finds its partner at once need not be held.
    for (const side of this.join.type === 'semi' ? SIDES.toReversed() : SIDES) {
      for await (const batch of inputs[side]!(run)) {
        for (const values of rowsOf(batch)) {
          this.#meet(side, values, run)
          if (this.#results.length < BATCH_ROWS) continue
          yield* this.#takeResults()
          await breathe()
        }
      }
    }
    for (const side of SIDES) this.#expire(side)
    yield* this.#takeResults()
  }

  #meet(side: Side, values: Tuple, run: Run): void {
    const state = this.#state
    const { isOuter } = this.#sides[side]!
    if (!this.#ownTests[side]!(values, values, run)) {
      if (isOuter) this.#emitAlone(side, values)
      return
    }
    const key = state.chains.keyOf(values)
    if (this.join.type === 'semi') this.#meetOnce(side, values, key, run)
    else if (key !== NO_KEY || isOuter) state.hold(side, values, key, this.#meetAll(side, values, key, run))
  }

  /** Returns whether any row matched. */
  #meetAll(side: Side, values: Tuple, key: number, run: Run): boolean {
    const other = side === 0 ? 1 : 0
    let isMatched = false
    for (const held of this.#state.candidatesFor(side, values, key)) {
      const left = side === 0 ? values : held.values
      const right = side === 0 ? held.values : values
      if (!this.#pairTest(left, right, run)) continue
      this.#emit(left, right)
      isMatched = true
      if (!held.isMatched && this.#sides[other]!.isOuter) this.#state.markMatched(held)
    }
    return isMatched
  }

  /** In a semi join a left row is emitted at its first match, and is then of no more use. */
  #meetOnce(side: Side, values: Tuple, key: number, run: Run): void {
    const state = this.#state
    if (key === NO_KEY) return
    if (side === 0) {
      if (state.candidatesFor(0, values, key).some((held) => this.#pairTest(values, held.values, run)))
        this.#emitAlone(0, values)
      else state.hold(0, values, key, false)
      return
    }
    state.hold(1, values, key, false)
    for (const held of state.candidatesFor(1, values, key)) {
      if (!this.#pairTest(held.values, values, run)) continue
      this.#emitAlone(0, held.values)
      state.drop(held)
    }
  }

  #expire(side: Side): void {
    const { bound, isOuter } = this.#sides[side]!
    if (!bound) return
    const expired = this.#state.expired(side, this.context.watermark.expiredMicros + bound.offset * 1000)
    const unmatched = isOuter ? expired.filter((row) => !row.isMatched) : []
    for (const { values } of unmatched.sort((a, b) => a.number - b.number)) this.#emitAlone(side, values)
    for (const row of expired) this.#state.drop(row)
  }

  #emitAlone(side: Side, values: Tuple): void {
    this.#emit(side === 0 ? values : undefined, side === 0 ? undefined : values)
  }

  #emit(left: Tuple | undefined, right: Tuple | undefined): void {
    this.#results.push(this.#output.map(({ side, position }) => (side === 0 ? left : right)?.[position] ?? null))
  }

  #takeResults(): Iterable<ColumnBatch> {
    return batchesOf(this.#results.splice(0), this.#output.length)
  }

  restore(blob: Buffer): void {
    this.#state.restore(blob)
  }

  restored(): void {
    this.#state.restored()
  }

  takeChanges(): Uint8Array[] {
    return this.#state.takeChanges()
  }

  snapshot(cursor: number, bytes: number) {
    return this.#state.snapshot(cursor, bytes)
  }

  metrics(): StateMetrics {
    const numRowsDroppedByWatermark = this.#late[0]!.numDropped + this.#late[1]!.numDropped
    return { ...this.#state.metrics(), numRowsDroppedByWatermark }
  }
}

import { Groups } from '../../exec/aggregate/groups.js'
import type { Compiler } from '../../exec/compiler.js'
import type { Operator } from '../../exec/operator.js'
import type { Attribute } from '../../plan/expression.js'
import type { NodeOf } from '../../plan/resolved-plan.js'
import { GroupState } from './group-state.js'
import type { NodeContext, StatefulNode } from './node.js'

/** An aggregate over a stream whose keys have nothing to do with time, so that no group ever expires. */
export class StreamingAggregate extends GroupState implements StatefulNode {
  readonly followsWatermark: boolean
  readonly unboundedState: string | undefined
  readonly #isComplete: boolean

  constructor(node: NodeOf<'aggregate'>, { mode }: NodeContext) {
    super(node, new Groups(node))
    this.#isComplete = mode === 'complete'
    this.followsWatermark = !this.#isComplete
    this.unboundedState = node.keys.length > 0 ? this.keepsGroups() : undefined
  }

  compile(columns: readonly Attribute[], compiler: Compiler): Operator {
    const { groups } = this
    const absorb = groups.feeder(this.node.child, compiler)
    const emitted = () => {
      const touched = groups.takeTouched()
      this.saveAll(touched)
      return this.#isComplete ? groups.all() : touched
    }
    return async function* (run) {
      groups.ensureGlobalGroup()
      await absorb(run)
      yield* groups.results(emitted(), columns)
    }
  }

  protected admit(blob: Buffer, start: number, end: number): number {
    const group = this.groups.keys.idOfEncoded(blob, start, end)
    this.groups.reserve(group)
    return group
  }

  protected forget(group: number): void {
    this.groups.remove(group)
  }

  protected measure() {
    return { numRowsDroppedByWatermark: 0, memoryUsedBytes: this.accumulatorBytes }
  }
}

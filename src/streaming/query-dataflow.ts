import type { ColumnBatch } from '../exec/column-batch.js'
import { Compiler } from '../exec/compiler.js'
import type { Operator } from '../exec/operator.js'
import type { RejectRow } from '../exec/pipeline/poison.js'
import type { Query } from '../plan/analyzer/analyze.js'
import { isStreaming, nodesOf, type ResolvedPlan } from '../plan/resolved-plan.js'
import type { BatchOutcome, Dataflow, MicroBatch } from './dataflow.js'
import type { OutputMode, Sink } from './sink.js'
import type { StreamRelation } from './source.js'
import { StreamingAggregate } from './state/aggregate.js'
import { StreamingLimit } from './state/limit.js'
import type { StatefulOperator } from './state/operator.js'
import { checkSupported } from './supported.js'

/** A stateful operator that stands for a plan node. */
export interface StatefulNode extends StatefulOperator {
  compile: StreamingAggregate['compile']
}

/** A streaming DataFrame, compiled once and run for every micro-batch. */
export class QueryDataflow implements Omit<Dataflow, 'run'> {
  readonly inputs: readonly StreamRelation[]
  readonly stateful: readonly StatefulOperator[]
  readonly #operator: Operator
  #batch: MicroBatch | undefined

  constructor({ plan, output }: Query, mode: OutputMode) {
    checkSupported(plan, mode)
    const stateful = new Map<ResolvedPlan, StatefulNode>()
    for (const node of nodesOf(plan).filter(isStreaming)) {
      const operator = statefulNode(node, mode)
      if (operator) stateful.set(node, operator)
    }
    this.inputs = streamsOf(plan)
    this.stateful = [...stateful.values()]
    this.#operator = new Compiler({
      override: (node, columns, compiler) => stateful.get(node)?.compile(columns, compiler),
      rejecter: (input) => this.#rejecter(input),
    }).evaluate(plan, output)
  }

  /** Computes the batch as the sink reads it, and finishes it if the sink stops early. */
  async deliver(
    batch: MicroBatch,
    sink: Pick<Sink, 'addBatch'>,
    onRows?: (rows: ColumnBatch) => void,
  ): Promise<BatchOutcome> {
    this.#batch = batch
    const results = this.#operator(batch)[Symbol.asyncIterator]()
    let numOutputRows = 0
    let failure: { error: unknown } | undefined
    async function next(): Promise<IteratorResult<ColumnBatch>> {
      try {
        for (;;) {
          const result = await results.next()
          numOutputRows += result.done ? 0 : result.value.length
          if (!result.done && result.value.length > 0) onRows?.(result.value)
          if (result.done || result.value.length > 0) return result
        }
      } catch (error) {
        failure = { error }
        throw error
      }
    }
    try {
      await sink.addBatch(batch.id, { [Symbol.asyncIterator]: () => ({ next }) })
      while (!(await next()).done);
    } finally {
      await results.return?.()
    }
    // A sink that swallows a failure must not make half a batch commit.
    if (failure) throw failure.error
    return { numOutputRows, carry: null }
  }

  /** Rows stand for input records only until they are aggregated. */
  #rejecter(input: ResolvedPlan): RejectRow | undefined {
    const streams = streamsOf(input)
    const isAggregated = nodesOf(input).some((node) => node.kind === 'aggregate' && isStreaming(node))
    const [first] = streams
    if (!first || isAggregated || streams.some(({ onError = 'fail' }) => onError === 'fail')) return undefined
    return (origin, error) => this.#batch!.reject(first, origin, error)
  }
}

function streamsOf(plan: ResolvedPlan): StreamRelation[] {
  const relations = nodesOf(plan).flatMap((node) =>
    node.kind === 'scan' && node.relation.isStreaming ? [node.relation] : [],
  )
  return [...new Set(relations as StreamRelation[])]
}

function statefulNode(node: ResolvedPlan, mode: OutputMode): StatefulNode | undefined {
  if (node.kind === 'aggregate') return new StreamingAggregate(node, mode)
  const isAboveAggregate = nodesOf(node).some((each) => each.kind === 'aggregate' && isStreaming(each))
  return node.kind === 'limit' && !(mode === 'complete' && isAboveAggregate) ? new StreamingLimit(node) : undefined
}

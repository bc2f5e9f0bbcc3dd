import { MillraceError } from '../common/errors.js'
import { threadsOf } from '../common/master.js'
import type { Settings } from '../functions/definition.js'
import type { Query } from '../plan/analyzer/analyze.js'
import type { Attribute, Expression } from '../plan/expression.js'
import { optimize } from '../plan/optimizer/optimize.js'
import { isStreaming, type NodeOf, type ResolvedPlan } from '../plan/resolved-plan.js'
import { compileAggregate } from './aggregate/operator.js'
import type { ColumnBatch } from './column-batch.js'
import { compileDeduplicate } from './deduplicate.js'
import { compileJoin } from './join/operator.js'
import { compileKeyed } from './keyed.js'
import { compileLimit, compileOffset } from './limit.js'
import type { BatchRelation, Operator, Run } from './operator.js'
import type { Terminal } from './pipeline/loop.js'
import { Pipeline } from './pipeline/pipeline.js'
import type { RejectRow } from './pipeline/poison.js'
import { isStep, type Step } from './pipeline/steps.js'
import { compileRange } from './range.js'
import { compileRecursion } from './recursion.js'
import { paced, scanOpener } from './scan.js'
import { compileSort } from './sort.js'
import { SplitBatches } from './splits.js'
import { compileSubquery } from './subquery.js'
import type { PartialTarget } from './threads/merge.js'
import { type Portion, SharedScan } from './threads/shared-scan.js'
import { compileUnion } from './union.js'
import { compileValues } from './values.js'
import { compileWindow } from './window/operator.js'

/** Compiles a node to an operator whose batches hold exactly `columns`, in that order. */
export type CompileNode<Node> = (node: Node, columns: readonly Attribute[], compiler: Compiler) => Operator

/** How a streaming query changes compilation. */
export interface CompilerHooks {
  /** Supplies the operator of a node that keeps state between runs. */
  override?(...args: Parameters<CompileNode<ResolvedPlan>>): Operator | undefined
  /** Supplies the step that does the work of a node inside the generated loop. */
  asStep?(node: ResolvedPlan): NodeOf<Step['kind']> | undefined
  /** Where the rows of `input` go when computing them fails. Without it the run fails. */
  rejecter?(input: ResolvedPlan): RejectRow | undefined
}

const OPERATORS: {
  readonly [Kind in Exclude<ResolvedPlan['kind'], Step['kind'] | 'scan'>]: CompileNode<NodeOf<Kind>>
} = {
  aggregate: compileAggregate,
  keyedState: compileKeyed,
  sort: compileSort,
  limit: compileLimit,
  offset: compileOffset,
  values: compileValues,
  join: compileJoin,
  union: compileUnion,
  deduplicate: compileDeduplicate,
  watermark: ({ child }, columns, compiler) => compiler.evaluate(child, columns),
  range: compileRange,
  window: compileWindow,
  subquery: compileSubquery,
  recursion: compileRecursion,
}

/** Turns resolved plans into operators. Each run of row-by-row steps becomes one generated loop. */
export class Compiler {
  readonly #workers: number

  constructor(
    settings: Settings | undefined,
    private readonly hooks: CompilerHooks = {},
  ) {
    this.#workers = threadsOf(settings?.get('spark.master') ?? 'local') - 1
  }

  /** An operator that gives a column for each expression over the plan's rows. */
  evaluate(plan: ResolvedPlan, expressions: readonly Expression[]): Operator {
    const portions = this.#portions(plan, expressions)
    return async function* (run) {
      for await (const { pipeline, batches } of portions(run)) yield* pipeline.collect(batches, run)
    }
  }

  /**
   * Like `evaluate`, but the values go straight to the terminal's code inside the loop. With a `target`, whose inputs
   * the expressions begin with, workers may aggregate some of the rows instead.
   */
  feed(plan: ResolvedPlan, expressions: readonly Expression[], terminal: Terminal, target?: PartialTarget) {
    const portions = this.#portions(plan, expressions, target)
    return async (run: Run): Promise<void> => {
      for await (const { pipeline, batches } of portions(run)) await pipeline.feed(batches, run, terminal)
    }
  }

  #portions(
    plan: ResolvedPlan,
    expressions: readonly Expression[],
    target?: PartialTarget,
  ): (run: Run) => AsyncIterable<Portion> | Iterable<Portion> {
    const steps: Step[] = []
    const lowered = (node: ResolvedPlan) => this.hooks.asStep?.(node) ?? node
    let node = lowered(plan)
    for (; isStep(node); node = lowered(node.child)) steps.unshift(node)
    const pipeline = new Pipeline(steps, expressions, this.hooks.rejecter?.(node))
    if (node.kind === 'scan') {
      const [open, shared] = [scanOpener(node, pipeline.inputs), new SharedScan(pipeline, this.#workers, target)]
      return (run) => {
        const input = open(run)
        return input instanceof SplitBatches ? shared.portions(input, run) : [{ pipeline, batches: paced(input, run) }]
      }
    }
    const operator =
      this.hooks.override?.(node, pipeline.inputs, this) ?? OPERATORS[node.kind](node as never, pipeline.inputs, this)
    return (run) => [{ pipeline, batches: operator(run) }]
  }
}

/** Runs a query over bounded data. */
export function runBatchQuery({ plan, output, settings }: Query, timestamp: number): AsyncIterable<ColumnBatch> {
  if (isStreaming(plan)) {
    throw new MillraceError(
      'UNSUPPORTED_STREAMING_ACTION',
      'A streaming DataFrame has no final result. Run it with writeStream.start().',
    )
  }
  const scan = (relation: unknown, columns: readonly number[]) => (relation as BatchRelation).scan(columns)
  return new Compiler(settings).evaluate(optimize(plan, output), output)({ timestamp, scan })
}

import pMap from 'p-map'
import { type Attribute, type Call, type Expression, newAttribute } from '../../plan/expression.js'
import { positionOf } from '../../plan/expression-tree.js'
import type { Value } from '../../types/value.js'
import { type Batches, type ColumnBatch, rowsOf } from '../column-batch.js'
import type { Run } from '../operator.js'
import { collectingLoop, fusedLoop, type Loop, type Segment, type Terminal } from './loop.js'
import { isolatePoison, type RejectRow, type Stage } from './poison.js'
import { prune, type Step, separateWaits, type Wait } from './steps.js'

/** The row-by-row steps above one operator. */
export class Pipeline {
  readonly inputs: readonly Attribute[]
  /** Those that the outputs depend on. */
  readonly steps: readonly Step[]
  /** Everything up to the last async call. */
  readonly #leading: Stage[] = []
  readonly #last: Segment
  #collecting: Stage | undefined
  #feeding: Loop | undefined

  constructor(
    allSteps: readonly Step[],
    readonly outputs: readonly Expression[],
    readonly reject: RejectRow | undefined,
  ) {
    const used = prune(allSteps, outputs)
    const { steps, outputs: results } = separateWaits(used.steps, outputs)
    this.inputs = used.inputs
    // Without their children, which are the rest of the plan.
    this.steps = used.steps.map((step) => ({ ...step, child: undefined }))

    let inputs = used.inputs
    let pending: Step[] = []
    for (const [i, step] of steps.entries()) {
      if (step.kind !== 'wait') pending.push(step)
      else {
        const { attribute, expression } = step.definition
        const carried = prune<Step | Wait>(steps.slice(i + 1), results).inputs.filter(
          (each) => positionOf(each, [attribute]) < 0,
        )
        this.#leading.push(collectingLoop({ inputs, steps: pending, outputs: [...carried, ...expression.args] }))
        this.#leading.push(awaiting(expression, carried.length))
        inputs = [...carried, attribute]
        pending = []
      }
    }
    this.#last = { inputs, steps: pending, outputs: results }
  }

  /** One whose input already has a column for each of the expressions. */
  static passing(expressions: readonly Expression[]): Pipeline {
    return new Pipeline([], columnsFor(expressions), undefined)
  }

  async *collect(batches: Batches, run: Run): AsyncIterable<ColumnBatch> {
    this.#collecting ??= chained([...this.#leading, collectingLoop(this.#last)])
    for await (const batch of batches) {
      if (this.reject) yield* isolatePoison(this.#collecting, this.inputs, this.reject, batch, run)
      else yield await this.#collecting(batch, run)
    }
  }

  /** The terminal must be the same in every call. */
  async feed(batches: Batches, run: Run, terminal: Terminal): Promise<void> {
    // What a terminal has taken cannot be undone, so rows that may be rejected are finished before it sees them.
    if (!this.#feeding) {
      const results = columnsFor(this.#last.outputs)
      this.#feeding = fusedLoop(this.reject ? { inputs: results, steps: [], outputs: results } : this.#last, terminal)
    }
    const prepare = chained(this.reject ? [] : this.#leading)
    for await (const batch of this.reject ? this.collect(batches, run) : batches)
      this.#feeding(await prepare(batch, run), run)
  }
}

function columnsFor(expressions: readonly Expression[]): Attribute[] {
  return expressions.map(({ text, type, nullable }) => newAttribute(text, type, nullable))
}

function chained(stages: readonly Stage[]): Stage {
  return async (batch, run) => {
    let result = batch
    for (const stage of stages) result = await stage(result, run)
    return result
  }
}

/** Replaces the columns after the first `carried`, which are a call's arguments, with its results. */
function awaiting({ binding: { evaluate, concurrency } }: Call, carried: number): Stage {
  return async ({ length, columns }) => {
    const calls = rowsOf({ length, columns: columns.slice(carried) })
    const values = await pMap(calls, (args) => evaluate(...(args as never[])) as Promise<Value>, { concurrency })
    return { length, columns: [...columns.slice(0, carried), { kind: 'values', values }] }
  }
}

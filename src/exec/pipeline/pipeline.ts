import pMap from 'p-map'
import { type Attribute, type Call, type Expression, newAttribute } from '../../plan/expression.js'
import { positionOf } from '../../plan/expression-tree.js'
import type { Value } from '../../types/value.js'
import { rowsOf } from '../column-batch.js'
import type { Operator, Run } from '../operator.js'
import { collectingLoop, fusedLoop, type Segment, type Terminal } from './loop.js'
import { isolatePoison, type RejectRow, type Stage } from './poison.js'
import { prune, type Step, separateWaits, type Wait } from './steps.js'

/** The row-by-row steps above one operator. */
export class Pipeline {
  readonly #input: Operator
  readonly #inputs: readonly Attribute[]
  /** Everything up to the last async call. */
  readonly #leading: Stage[] = []
  readonly #last: Segment

  constructor(
    open: (columns: readonly Attribute[]) => Operator,
    allSteps: readonly Step[],
    expressions: readonly Expression[],
    private readonly reject: RejectRow | undefined,
  ) {
    const used = prune(allSteps, expressions)
    const { steps, outputs } = separateWaits(used.steps, expressions)
    this.#inputs = used.inputs
    this.#input = open(used.inputs)

    let inputs = used.inputs
    let pending: Step[] = []
    for (const [i, step] of steps.entries()) {
      if (step.kind !== 'wait') pending.push(step)
      else {
        const { attribute, expression } = step.definition
        const carried = prune<Step | Wait>(steps.slice(i + 1), outputs).inputs.filter(
          (each) => positionOf(each, [attribute]) < 0,
        )
        this.#leading.push(collectingLoop({ inputs, steps: pending, outputs: [...carried, ...expression.args] }))
        this.#leading.push(awaiting(expression, carried.length))
        inputs = [...carried, attribute]
        pending = []
      }
    }
    this.#last = { inputs, steps: pending, outputs }
  }

  collecting(): Operator {
    const stage = chained([...this.#leading, collectingLoop(this.#last)])
    const [input, inputs, reject] = [this.#input, this.#inputs, this.reject]
    return async function* (run) {
      for await (const batch of input(run)) {
        if (reject) yield* isolatePoison(stage, inputs, reject, batch, run)
        else yield await stage(batch, run)
      }
    }
  }

  feeding(terminal: Terminal): (run: Run) => Promise<void> {
    // What a terminal has taken cannot be undone, so rows that may be rejected are finished before it sees them.
    const results = this.#last.outputs.map(({ text, type, nullable }) => newAttribute(text, type, nullable))
    const input = this.reject ? this.collecting() : this.#input
    const prepare = chained(this.reject ? [] : this.#leading)
    const loop = fusedLoop(this.reject ? { inputs: results, steps: [], outputs: results } : this.#last, terminal)
    return async (run) => {
      for await (const batch of input(run)) loop(await prepare(batch, run), run)
    }
  }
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

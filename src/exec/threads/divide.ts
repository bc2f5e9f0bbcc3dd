import type { ScalarBinding } from '../../functions/definition.js'
import type { Expression } from '../../plan/expression.js'
import { type Packed, pack } from '../../plan/portable.js'
import { Pipeline } from '../pipeline/pipeline.js'
import type { Step } from '../pipeline/steps.js'
import type { Decoding } from '../splits.js'
import type { PartialTarget } from './merge.js'
import type { Job } from './protocol.js'

/** How a pipeline is divided between the workers and the main thread. */
export interface Division {
  readonly id: number
  readonly packed: Packed
  readonly observers: readonly ScalarBinding[]
  /** Takes the workers' rows. Missing if they aggregate. */
  readonly rest: Pipeline | undefined
}

let lastId = 0

/** Gives the workers all that can travel. Gives nothing if that is not worth it. */
export function divide(
  pipeline: Pipeline,
  decoding: Decoding,
  target: PartialTarget | undefined,
): Division | undefined {
  const { inputs, steps, outputs, reject } = pipeline
  function division(job: Omit<Job, 'decoding'>, rest?: Pipeline): Division | undefined {
    const observers: ScalarBinding[] = []
    const packed = pack({ ...job, decoding }, observers)
    return packed && { id: ++lastId, packed, observers, rest }
  }
  function sendingRows(count: number, results: readonly Expression[], rest: Pipeline) {
    const segment = { inputs, steps: steps.slice(0, count), outputs: results }
    return decoding.isCheap && !computes(segment.steps, results) ? undefined : division({ segment }, rest)
  }

  const travelling = steps.findIndex((step) => !pack(step))
  if (travelling < 0 && pack(outputs)) {
    const aggregated =
      target &&
      division({
        segment: { inputs, steps, outputs: outputs.slice(0, target.groups.inputs.length) },
        aggregate: { kind: 'aggregate', keys: target.node.keys, aggregates: target.node.aggregates },
        countsRows: target.onDropped !== undefined,
      })
    return aggregated || sendingRows(steps.length, outputs, Pipeline.passing(outputs))
  }
  // A row that is rejected later could no longer name its record.
  if (reject) return undefined
  const count = travelling < 0 ? steps.length : travelling
  const rest = new Pipeline(steps.slice(count), outputs, undefined)
  return sendingRows(count, rest.inputs, rest)
}

/** Whether there is more to it than naming columns, and taking bytes for text. */
function computes(steps: readonly Step[], outputs: readonly Expression[]): boolean {
  const isFree = (expression: Expression): boolean =>
    expression.kind === 'attribute' ||
    (expression.kind === 'call' && expression.binding.byteForm?.kind === 'same' && expression.args.every(isFree))
  const isFreeStep = (step: Step) =>
    step.kind === 'project' && step.definitions.every((each) => isFree(each.expression))
  return !(steps.every(isFreeStep) && outputs.every(isFree))
}

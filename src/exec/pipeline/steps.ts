import { type Call, type Definition, define, type Expression } from '../../plan/expression.js'
import { mapChildren, positionOf, referencesOf } from '../../plan/expression-tree.js'
import type { NodeOf, ResolvedPlan } from '../../plan/resolved-plan.js'

/** A node that handles one row at a time, and so can be fused with its neighbours. */
export type Step =
  Omit<NodeOf<'project'>, 'child'> | Omit<NodeOf<'filter'>, 'child'> | Omit<NodeOf<'generate'>, 'child'>

/** The call of an async UDF. A generated loop cannot wait, so one ends before it and another starts after it. */
export interface Wait {
  readonly kind: 'wait'
  readonly definition: Definition<Call>
}

export function isStep(plan: ResolvedPlan): plan is NodeOf<Step['kind']> {
  return plan.kind === 'project' || plan.kind === 'filter' || plan.kind === 'generate'
}

/** Drops what `outputs` does not depend on, and lists the columns that the steps need from before them. */
export function prune<Each extends Step | Wait>(steps: readonly Each[], outputs: readonly Expression[]) {
  let inputs = referencesOf(outputs)
  const kept: Each[] = []
  for (const original of steps.toReversed()) {
    const isUsed = ({ attribute }: Definition) => positionOf(attribute, inputs) >= 0
    const step: Each =
      original.kind === 'project' ? { ...original, definitions: original.definitions.filter(isUsed) } : original
    if (step.kind === 'project' && step.definitions.length === 0) continue
    const { defines, reads } = flowOf(step)
    inputs = referencesOf([...inputs.filter((input) => positionOf(input, defines) < 0), ...reads])
    kept.unshift(step)
  }
  return { steps: kept, inputs }
}

function flowOf(step: Step | Wait) {
  if (step.kind === 'filter') return { defines: [], reads: [step.condition] }
  if (step.kind === 'generate') return { defines: step.attributes, reads: [step.call] }
  const definitions = step.kind === 'wait' ? [step.definition] : step.definitions
  return { defines: definitions.map((each) => each.attribute), reads: definitions.map((each) => each.expression) }
}

/** Moves each async call into a Wait before its step. As for Spark's Python UDFs, a condition around it does not skip it. */
export function separateWaits(steps: readonly Step[], outputs: readonly Expression[]) {
  const result: (Step | Wait)[] = []
  const hoist = (expression: Expression): Expression => {
    if (expression.kind === 'lambda') return expression
    const rebuilt = mapChildren(expression, hoist)
    if (rebuilt.kind !== 'call' || !rebuilt.binding.concurrency) return rebuilt
    const definition = define(rebuilt)
    result.push({ kind: 'wait', definition })
    return definition.attribute
  }
  const rewrite = (step: Step): Step => {
    if (step.kind === 'filter') return { ...step, condition: hoist(step.condition) }
    if (step.kind === 'generate') return { ...step, call: mapChildren(step.call, hoist) }
    return { ...step, definitions: step.definitions.map((each) => ({ ...each, expression: hoist(each.expression) })) }
  }
  for (const step of steps) result.push(rewrite(step))
  return { outputs: outputs.map(hoist), steps: result }
}

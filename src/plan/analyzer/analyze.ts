import { StructField, StructType } from '../../types/data-type.js'
import { type Attribute, newAttribute } from '../expression.js'
import type { Plan, PlanOf } from '../plan.js'
import type { Relation } from '../relation.js'
import type { ResolvedPlan } from '../resolved-plan.js'
import { Analysis, type Environment } from './analysis.js'
import { COLUMN_RULES } from './column-rules.js'
import { EVENT_TIME_RULES } from './event-time-rules.js'
import { analyzeJoin } from './joins.js'
import { analyzeKeyed } from './keyed.js'
import { ROW_RULES } from './row-rules.js'
import type { Analyzed } from './scope.js'
import { analyzeSelect } from './select.js'
import { SET_RULES } from './set-operations.js'
import { liftTimeWindows } from './time-windows.js'
import { analyzeValues } from './values.js'

/** A resolved plan, and which of its columns make the result. */
export interface Query {
  readonly plan: ResolvedPlan
  readonly output: readonly Attribute[]
  readonly schema: StructType
}

export type Rules<Kinds extends Plan['kind']> = {
  readonly [Kind in Kinds]: (plan: PlanOf<Kind>, analysis: Analysis) => Analyzed
}

/** Suspends the synchronous pass until a source has told its schema. */
class Loading {
  constructor(readonly done: Promise<unknown>) {}
}

const RULES: Rules<Plan['kind']> = {
  read(plan, { environment }) {
    const relation = environment.load(plan)
    if (relation instanceof Promise) throw new Loading(relation)
    return scan(relation)
  },
  relation: ({ relation }) => scan(relation),
  view: ({ name }, analysis) => analysis.analyze(analysis.environment.view(name)),
  values: analyzeValues,
  select: (plan, analysis) => analyzeSelect(analysis.analyze(plan.child), plan, analysis),
  aggregate: (plan, analysis) => analyzeSelect(analysis.analyze(plan.child), plan, analysis),
  join: analyzeJoin,
  keyedState: analyzeKeyed,
  ...SET_RULES,
  ...COLUMN_RULES,
  ...ROW_RULES,
  ...EVENT_TIME_RULES,
}

/** Resolves names, checks types and inserts casts. */
export async function analyze(plan: Plan, environment: Environment): Promise<Query> {
  for (;;) {
    try {
      const analysis = new Analysis(environment, (node, self) =>
        RULES[node.kind](liftTimeWindows(node, self) as never, self),
      )
      const { plan: resolved, columns } = analysis.analyze(plan)
      const fields = columns.map(({ name, attribute }) => new StructField(name, attribute.type, attribute.nullable))
      return { plan: resolved, output: columns.map((column) => column.attribute), schema: new StructType(fields) }
    } catch (thrown) {
      if (!(thrown instanceof Loading)) throw thrown
      await thrown.done
    }
  }
}

function scan(relation: Relation): Analyzed {
  const attributes = relation.schema.fields.map((field) => newAttribute(field.name, field.dataType, field.nullable))
  return {
    plan: { kind: 'scan', relation, attributes },
    columns: attributes.map((attribute) => ({ name: attribute.text, attribute })),
  }
}

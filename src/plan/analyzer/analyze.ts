import { StructField, StructType } from '../../types/data-type.js'
import { type Attribute, newAttribute } from '../expression.js'
import type { Plan, PlanOf } from '../plan.js'
import type { Relation } from '../relation.js'
import type { ResolvedPlan } from '../resolved-plan.js'
import { Analysis, type Environment, Loading } from './analysis.js'
import { COLUMN_RULES } from './column-rules.js'
import { EVENT_TIME_RULES } from './event-time-rules.js'
import { analyzeJoin } from './joins.js'
import { analyzeKeyed } from './keyed.js'
import { analyzeLateralJoin, TABLE_FUNCTION_RULES } from './lateral.js'
import { lower } from './lower.js'
import { analyzePivot } from './pivot.js'
import { RECURSION_RULES } from './recursion.js'
import { ROW_RULES } from './row-rules.js'
import type { Analyzed } from './scope.js'
import { analyzeSelect } from './select.js'
import { SET_RULES } from './set-operations.js'
import { liftTimeWindows } from './time-windows.js'
import { analyzeUnpivot } from './unpivot.js'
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

const RULES: Rules<Plan['kind']> = {
  read: (plan, analysis) => scan(analysis.settled(analysis.environment.load(plan))),
  relation: ({ relation }) => scan(relation),
  view: ({ path }, analysis) => analysis.analyze(analysis.environment.view(path)),
  values: analyzeValues,
  select: (plan, analysis) => analyzeSelect(analysis.analyze(plan.child), plan, analysis),
  aggregate: (plan, analysis) => analyzeSelect(analysis.analyze(plan.child), plan, analysis),
  keyedState: analyzeKeyed,
  join: (plan, analysis) => (plan.lateral ? analyzeLateralJoin : analyzeJoin)(plan, analysis),
  broadcast({ child }, analysis) {
    const input = analysis.analyze(child)
    analysis.broadcasts.add(input.plan)
    return input
  },
  pivot: analyzePivot,
  unpivot: analyzeUnpivot,
  ...TABLE_FUNCTION_RULES,
  ...RECURSION_RULES,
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
      return {
        plan: lower(resolved, analysis),
        output: columns.map((column) => column.attribute),
        schema: new StructType(fields),
      }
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

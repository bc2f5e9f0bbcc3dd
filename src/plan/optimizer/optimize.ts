import type { Attribute } from '../expression.js'
import type { ResolvedPlan } from '../resolved-plan.js'
import { inferFilters } from './infer-filters.js'
import { pruneAggregates } from './prune-aggregates.js'
import { pruneFields } from './prune-fields.js'
import { prunePartitions } from './prune-partitions.js'
import { pushDownFilters } from './push-down-filters.js'
import { pushDownLimits } from './push-down-limits.js'
import { reorderJoins } from './reorder-joins.js'

type Rule = (plan: ResolvedPlan, output: readonly Attribute[]) => ResolvedPlan

/** In order. No rule changes a column's identity, or what a stateful node keeps. */
const RULES: readonly Rule[] = [
  pushDownFilters,
  inferFilters,
  pushDownFilters,
  reorderJoins,
  pushDownLimits,
  pruneAggregates,
  pruneFields,
  prunePartitions,
]

/** A plan that gives the same values in the columns of `output`. */
export function optimize(plan: ResolvedPlan, output: readonly Attribute[]): ResolvedPlan {
  return RULES.reduce((current, rule) => rule(current, output), plan)
}

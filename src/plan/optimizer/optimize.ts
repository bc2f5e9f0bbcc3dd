import type { ResolvedPlan } from '../resolved-plan.js'
import { inferFilters } from './infer-filters.js'
import { pushDownFilters } from './push-down-filters.js'

/** In order. No rule changes a column's identity, or what a stateful node keeps. */
const RULES: readonly ((plan: ResolvedPlan) => ResolvedPlan)[] = [pushDownFilters, inferFilters, pushDownFilters]

export function optimize(plan: ResolvedPlan): ResolvedPlan {
  return RULES.reduce((current, rule) => rule(current), plan)
}

import { nodesOf, type ResolvedPlan } from '../plan/resolved-plan.js'
import type { StreamRelation } from './source.js'

/** The streams that a plan reads, each once, from left to right. */
export function streamsOf(plan: ResolvedPlan): StreamRelation[] {
  const relations = nodesOf(plan).flatMap((node) =>
    node.kind === 'scan' && node.relation.isStreaming ? [node.relation] : [],
  )
  return [...new Set(relations as StreamRelation[])]
}

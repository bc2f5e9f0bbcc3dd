import { transformUp } from '../plan-tree.js'
import { isStreaming, type NodeOf, type ResolvedPlan } from '../resolved-plan.js'

/** Columns are computed only for the rows that a limit keeps, and a sort below it holds only those: top-k. */
export function pushDownLimits(plan: ResolvedPlan): ResolvedPlan {
  return transformUp(plan, (node) => (node.kind === 'limit' ? pushed(node) : node))
}

function pushed(limit: NodeOf<'limit'>): ResolvedPlan {
  const { child, count } = limit
  // A stream's limit counts rows in its state, so it stays above whatever may reject one.
  if (child.kind === 'project' && !isStreaming(child))
    return { ...child, child: pushed({ ...limit, child: child.child }) }
  return { ...limit, child: topOf(child, count) }
}

function topOf(node: ResolvedPlan, count: number): ResolvedPlan {
  if (node.kind === 'sort') return { ...node, top: Math.min(count, node.top ?? count) }
  if (node.kind === 'project' || node.kind === 'limit') return { ...node, child: topOf(node.child, count) }
  return node.kind === 'offset' ? { ...node, child: topOf(node.child, count + node.count) } : node
}

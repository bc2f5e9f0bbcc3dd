import { transformUp } from '../plan-tree.js'
import type { ResolvedPlan } from '../resolved-plan.js'

/** Tells a sort below a limit how many rows will be read, so that it need not hold the rest. */
export function limitSorts(plan: ResolvedPlan): ResolvedPlan {
  return transformUp(plan, (node) => (node.kind === 'limit' ? { ...node, child: topOf(node.child, node.count) } : node))
}

function topOf(node: ResolvedPlan, count: number): ResolvedPlan {
  if (node.kind === 'sort') return { ...node, top: Math.min(count, node.top ?? count) }
  if (node.kind === 'project' || node.kind === 'limit') return { ...node, child: topOf(node.child, count) }
  return node.kind === 'offset' ? { ...node, child: topOf(node.child, count + node.count) } : node
}

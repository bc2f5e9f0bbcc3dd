import { isStreaming, type NodeOf, nodesOf, type ResolvedPlan } from '../../plan/resolved-plan.js'
import { eventTimeAmong, sessionKeyOf, timeRoleOf } from '../../plan/time-columns.js'
import { StreamingAggregate } from './aggregate.js'
import { StreamingLimit } from './limit.js'
import type { NodeContext, StatefulNode } from './node.js'

/** Gives nothing if the node keeps no state after all. */
export type MakeNode = (context: NodeContext) => StatefulNode | undefined

/** The nodes that may keep state when their rows are a stream. The less common ones load on first use. */
const LOADERS: { readonly [Kind in ResolvedPlan['kind']]?: (node: NodeOf<Kind>) => Promise<MakeNode | undefined> } = {
  async aggregate(node) {
    const session = sessionKeyOf(node)
    if (session >= 0) {
      const { SessionAggregate } = await import('./session-aggregate.js')
      return (context) => new SessionAggregate(node, session, context)
    }
    const time = timeKeyOf(node)
    if (time < 0) return (context) => new StreamingAggregate(node, context)
    const { WindowedAggregate } = await import('./windowed-aggregate.js')
    return (context) => new WindowedAggregate(node, time, context)
  },
  async limit(node) {
    const isAboveAggregate = nodesOf(node).some((each) => each.kind === 'aggregate' && isStreaming(each))
    return ({ mode }) => (mode === 'complete' && isAboveAggregate ? undefined : new StreamingLimit(node))
  },
  async deduplicate(node) {
    const { StreamingDeduplicate } = await import('./deduplicate.js')
    return (context) => new StreamingDeduplicate(node, context)
  },
  async keyedState(node) {
    const { StreamingGroups } = await import('../keyed/groups/streaming-groups.js')
    return (context) => new StreamingGroups(node, context)
  },
  async join(node) {
    if (!node.children.every(isStreaming)) return undefined
    const { StreamJoin } = await import('./join/stream-join.js')
    return (context) => new StreamJoin(node, context)
  },
}

export async function loadStatefulNodes(plan: ResolvedPlan): Promise<ReadonlyMap<ResolvedPlan, MakeNode>> {
  const makers = new Map<ResolvedPlan, MakeNode>()
  for (const node of nodesOf(plan).filter(isStreaming)) {
    const make = await LOADERS[node.kind]?.(node as never)
    if (make) makers.set(node, make)
  }
  return makers
}

/** The position of the key that is event time, or else of one that is a time window, or -1. */
function timeKeyOf(node: NodeOf<'aggregate'>): number {
  const keys = node.keys.map(({ attribute }) => attribute)
  const eventTime = eventTimeAmong(node, keys)
  return eventTime ? keys.indexOf(eventTime) : keys.findIndex((key) => timeRoleOf(key, node).window)
}

import { isStreaming, type NodeOf, nodesOf, type ResolvedPlan } from '../../plan/resolved-plan.js'
import { eventTimeAmong, sessionKeyOf, timeRoleOf } from '../../plan/time-columns.js'
import { StreamingAggregate } from './aggregate.js'
import { StreamingLimit } from './limit.js'
import type { NodeContext, StatefulNode } from './node.js'

type Factory<Node> = (node: Node, context: NodeContext) => Promise<StatefulNode | undefined>

/** The nodes that may keep state when their rows are a stream. The less common ones load on first use. */
const FACTORIES: { readonly [Kind in ResolvedPlan['kind']]?: Factory<NodeOf<Kind>> } = {
  async aggregate(node, context) {
    const session = sessionKeyOf(node)
    if (session >= 0) return new (await import('./session-aggregate.js')).SessionAggregate(node, session, context)
    const time = timeKeyOf(node)
    if (time >= 0) return new (await import('./windowed-aggregate.js')).WindowedAggregate(node, time, context)
    return new StreamingAggregate(node, context)
  },
  async limit(node, { mode }) {
    const isAboveAggregate = nodesOf(node).some((each) => each.kind === 'aggregate' && isStreaming(each))
    return mode === 'complete' && isAboveAggregate ? undefined : new StreamingLimit(node)
  },
  deduplicate: async (node, context) => new (await import('./deduplicate.js')).StreamingDeduplicate(node, context),
  join: async (node, context) =>
    node.children.every(isStreaming)
      ? new (await import('./join/stream-join.js')).StreamJoin(node, context)
      : undefined,
}

export async function statefulNode(node: ResolvedPlan, context: NodeContext): Promise<StatefulNode | undefined> {
  return FACTORIES[node.kind]?.(node as never, context)
}

/** The position of the key that is event time, or else of one that is a time window, or -1. */
function timeKeyOf(node: NodeOf<'aggregate'>): number {
  const keys = node.keys.map(({ attribute }) => attribute)
  const eventTime = eventTimeAmong(node, keys)
  return eventTime ? keys.indexOf(eventTime) : keys.findIndex((key) => timeRoleOf(key, node).window)
}

import { MillraceError } from '../../common/errors.js'
import type { Plan } from '../../plan/plan.js'
import { inputsOf, isStreaming, nodesOf, type ResolvedPlan } from '../../plan/resolved-plan.js'
import { InputWatermark } from '../event-time/input-watermark.js'
import { OperatorWatermark } from '../event-time/operator-watermark.js'
import { QueryWatermark } from '../event-time/query-watermark.js'
import type { StreamingSettings } from '../settings.js'
import type { OutputMode } from '../sink.js'
import type { StatefulNode } from './node.js'
import type { MakeNode } from './nodes.js'

/** What a streaming plan keeps between batches. */
export interface StatePlan {
  readonly watermark: QueryWatermark
  /** By the origin of their nodes. */
  readonly inputs: ReadonlyMap<Plan, InputWatermark>
  /** Inputs come before what reads them. */
  readonly operators: ReadonlyMap<ResolvedPlan, StatefulNode>
  /** The operators that need a batch when their watermark advances. */
  readonly followers: readonly { readonly operator: StatefulNode; readonly watermark: OperatorWatermark }[]
}

/** Makes the stateful operators, and works out how far behind the query's watermark each one runs. */
export function planState(
  plan: ResolvedPlan,
  makers: ReadonlyMap<ResolvedPlan, MakeNode>,
  mode: OutputMode,
  settings: StreamingSettings,
): StatePlan {
  const nodes = nodesOf(plan).filter(isStreaming)
  const inputs = new Map<Plan, InputWatermark>()
  for (const node of nodes) if (node.kind === 'watermark') inputs.set(node.origin, new InputWatermark(node))
  const query = new QueryWatermark([...inputs.values()], settings.watermarkPolicy)

  const operators = new Map<ResolvedPlan, StatefulNode>()
  const followers: StatePlan['followers'][number][] = []
  const lags = new Map<ResolvedPlan, number>()
  for (const node of nodes) {
    const below = inputsOf(node)
      .map((input) => lags.get(input) ?? Infinity)
      .filter(Number.isFinite)
    const lag = below.length > 0 ? Math.max(...below) : Infinity
    if (node.kind === 'watermark' && lag < Infinity) {
      throw new MillraceError(
        'UNSUPPORTED_STREAMING_OPERATION',
        `The watermark on \`${node.eventTime.text}\` would redefine one that the stream already has. Keep one withWatermark for each input.`,
      )
    }
    const watermark = new OperatorWatermark(query, lag)
    const operator = makers.get(node)?.({ mode, watermark })
    if (operator) operators.set(node, operator)
    if (operator?.followsWatermark && watermark.isDefined) followers.push({ operator, watermark })
    lags.set(node, node.kind === 'watermark' ? 0 : lag + (operator?.watermarkLag ?? 0))
  }
  return { watermark: query, inputs, operators, followers }
}

import type { AggregateCall, Attribute, Definition, Expression, GeneratorCall } from './expression.js'
import type { Relation } from './relation.js'

export interface SortOrder {
  readonly expression: Expression
  readonly descending: boolean
  readonly nullsFirst: boolean
}

/**
 * A query ready to run. A node offers its child's columns as well as its own, unless it groups rows. The executor asks
 * each node only for the columns that are used above it, so the others are never read or computed.
 */
export type ResolvedPlan =
  | { readonly kind: 'scan'; readonly relation: Relation; readonly attributes: readonly Attribute[] }
  | { readonly kind: 'project'; readonly child: ResolvedPlan; readonly definitions: readonly Definition[] }
  | { readonly kind: 'filter'; readonly child: ResolvedPlan; readonly condition: Expression }
  | {
      readonly kind: 'generate'
      readonly child: ResolvedPlan
      readonly call: GeneratorCall
      readonly attributes: readonly Attribute[]
    }
  | {
      readonly kind: 'aggregate'
      readonly child: ResolvedPlan
      readonly keys: readonly Definition[]
      readonly aggregates: readonly Definition<AggregateCall>[]
    }
  | { readonly kind: 'sort'; readonly child: ResolvedPlan; readonly orders: readonly SortOrder[] }
  | { readonly kind: 'limit'; readonly child: ResolvedPlan; readonly count: number }

export type NodeOf<Kind extends ResolvedPlan['kind']> = Extract<ResolvedPlan, { kind: Kind }>

/** A node has one input in `child`, or several in `children`. */
export function inputsOf(plan: ResolvedPlan): readonly ResolvedPlan[] {
  const { child, children } = plan as { child?: ResolvedPlan; children?: readonly ResolvedPlan[] }
  return child ? [child] : (children ?? [])
}

/** The plan's nodes, inputs before what reads them. */
export function nodesOf(plan: ResolvedPlan): ResolvedPlan[] {
  return [...inputsOf(plan).flatMap(nodesOf), plan]
}

export function isStreaming(plan: ResolvedPlan): boolean {
  return plan.kind === 'scan' ? plan.relation.isStreaming : inputsOf(plan).some(isStreaming)
}

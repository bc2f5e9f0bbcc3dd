import type { OptionEntries } from '../common/options.js'
import type { StructType } from '../types/data-type.js'
import type { EventTimePlan } from './event-time-nodes.js'
import type { KeyedPlan } from './keyed-node.js'
import type { Relation } from './relation.js'
import type { Syntax } from './syntax.js'

/** A query as the user wrote it, in SQL or through DataFrame. The analyzer turns it into a `ResolvedPlan`. */
export type Plan =
  | ReadPlan
  | KeyedPlan
  | EventTimePlan
  | { readonly kind: 'relation'; readonly relation: Relation }
  /** A view that is looked up when the query is analyzed. */
  | { readonly kind: 'view'; readonly name: string }
  | { readonly kind: 'values'; readonly rows: readonly (readonly Syntax[])[] }
  | ({ readonly kind: 'select'; readonly child: Plan } & SelectClauses)
  | {
      readonly kind: 'aggregate'
      readonly child: Plan
      readonly groupings: readonly Syntax[]
      readonly items: readonly Syntax[]
    }
  | { readonly kind: 'filter'; readonly child: Plan; readonly condition: Syntax }
  | { readonly kind: 'withColumn'; readonly child: Plan; readonly name: string; readonly value: Syntax }
  | { readonly kind: 'drop'; readonly child: Plan; readonly names: readonly string[] }
  | { readonly kind: 'rename'; readonly child: Plan; readonly from: string; readonly to: string }
  | { readonly kind: 'nameColumns'; readonly child: Plan; readonly names: readonly string[] }
  | { readonly kind: 'alias'; readonly child: Plan; readonly name: string | undefined }
  | { readonly kind: 'sort'; readonly child: Plan; readonly orders: readonly Syntax[] }
  | { readonly kind: 'limit'; readonly child: Plan; readonly count: number | Syntax }
  | { readonly kind: 'offset'; readonly child: Plan; readonly count: number | Syntax }
  | { readonly kind: 'distinct'; readonly child: Plan }
  | {
      readonly kind: 'join'
      readonly type: JoinType
      readonly left: Plan
      readonly right: Plan
      readonly condition?: Syntax
      readonly using?: readonly string[] | 'natural'
    }
  | {
      readonly kind: 'setOperation'
      readonly operator: SetOperator
      readonly all: boolean
      readonly children: readonly Plan[]
      readonly byName?: { readonly allowMissingColumns: boolean }
    }

/** A cross join is an inner join without a condition. */
export type JoinType = 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti'
export type SetOperator = 'UNION' | 'INTERSECT' | 'EXCEPT'

export interface SelectClauses {
  readonly items: readonly Syntax[]
  readonly groupings?: readonly Syntax[]
  readonly having?: Syntax
}

/** What a reader's `load` was asked for. */
export interface ReadPlan {
  readonly kind: 'read'
  readonly isStreaming: boolean
  /** A format's name, or the program's own provider. */
  readonly format: string | object
  readonly options: OptionEntries
  readonly paths: readonly string[]
  readonly schema: StructType | undefined
}

export type PlanOf<Kind extends Plan['kind']> = Extract<Plan, { kind: Kind }>

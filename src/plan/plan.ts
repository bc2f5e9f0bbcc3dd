import type { OptionEntries } from '../common/options.js'
import type { StructType } from '../types/data-type.js'
import type { Relation } from './relation.js'
import type { Syntax } from './syntax.js'

/** A query as the user wrote it, in SQL or through DataFrame. The analyzer turns it into a `ResolvedPlan`. */
export type Plan =
  | ReadPlan
  | { readonly kind: 'relation'; readonly relation: Relation }
  | { readonly kind: 'select'; readonly child: Plan; readonly items: readonly Syntax[] }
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
  | { readonly kind: 'alias'; readonly child: Plan; readonly name: string }
  | { readonly kind: 'sort'; readonly child: Plan; readonly orders: readonly Syntax[] }
  | { readonly kind: 'limit'; readonly child: Plan; readonly count: number }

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

import type { Plan } from './plan.js'
import type { Syntax } from './syntax.js'

/** Steps that mean something only to a Spark cluster. */
export type ClusterPlan =
  /** How rows are spread over machines. One process passes over it. */
  | { readonly kind: 'placement'; readonly child: Plan; readonly placement: Placement }
  /** What only a remote session makes: SQL text for Spark to parse, or a table of the cluster's. */
  | {
      readonly kind: 'remote'
      readonly children: readonly Plan[]
      readonly isStreaming: boolean
      /** The `connect` layer knows what it is. */
      readonly step: object
    }

export type Placement =
  | { readonly method: 'repartition'; readonly count: number | undefined; readonly keys: readonly Syntax[] }
  | { readonly method: 'coalesce'; readonly count: number }
  | { readonly method: 'hint'; readonly name: string; readonly parameters: readonly Syntax[] }

import type { Plan } from './plan.js'
import type { Syntax } from './syntax.js'

/** Steps that only DataFrames have. They apply to those of `columns` that they fit. */
export type FramePlan = { readonly child: Plan; readonly columns: readonly Syntax[] } & (
  | { readonly kind: 'dropNulls'; readonly fewestPresent: number | 'all' }
  | { readonly kind: 'fillNulls'; readonly value: Syntax; readonly mustFit: boolean }
  | { readonly kind: 'replace'; readonly pairs: readonly (readonly [Syntax, Syntax])[] }
  | { readonly kind: 'summary'; readonly statistics: readonly string[] }
)

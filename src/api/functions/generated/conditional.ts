// Generated from the function table by `npm run generate`.
import type { Loose } from '../../column-types.js'
import { type ColumnArgument, type Computed, invoke, type LambdaArgument, type Propagated, type ValueArgument } from '../invoke.js'

/** The first argument that is not NULL. */
export function coalesce<const P0 extends readonly ColumnArgument[]>(...values: P0): Computed<Loose | null, P0[number], never> {
  return invoke('coalesce', [...values])
}

/** The value, or the fallback if it is NULL. */
export function nvl<const P0 extends ColumnArgument = never, const P1 extends ColumnArgument = never>(value: P0, fallback: P1): Computed<Loose | null, P0 | P1, never> {
  return invoke('nvl', [value, fallback])
}

/** The value, or the fallback if it is NULL. */
export function ifnull<const P0 extends ColumnArgument = never, const P1 extends ColumnArgument = never>(value: P0, fallback: P1): Computed<Loose | null, P0 | P1, never> {
  return invoke('ifnull', [value, fallback])
}

/** NULL if the two values are equal, and the first otherwise. */
export function nullif<const P0 extends ColumnArgument = never, const P1 extends ColumnArgument = never>(value: P0, other: P1): Computed<Loose | null, P0 | P1, never> {
  return invoke('nullif', [value, other])
}

// Generated from the function table by `npm run generate`.
import type { Loose } from '../../column-types.js'
import { type ColumnArgument, type Computed, invoke, type LambdaArgument, type Propagated, type ValueArgument } from '../invoke.js'

/** The mean of the values. */
export function mean<const P0 extends ColumnArgument = never>(value: P0): Computed<Loose | null, P0, never> {
  return invoke('mean', [value])
}

/** The first value in input order. */
export function first_value<const P0 extends ColumnArgument = never, const P1 extends ValueArgument = never>(value: P0, ignoreNulls?: P1): Computed<Loose | null, P0, P1> {
  return invoke('first_value', [value, ignoreNulls])
}

/** The last value in input order. */
export function last_value<const P0 extends ColumnArgument = never, const P1 extends ValueArgument = never>(value: P0, ignoreNulls?: P1): Computed<Loose | null, P0, P1> {
  return invoke('last_value', [value, ignoreNulls])
}

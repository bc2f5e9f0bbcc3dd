// Generated from the function table by `npm run generate`.
import type { Loose } from '../../column-types.js'
import { type ColumnArgument, type Computed, invoke, type LambdaArgument, type Propagated, type ValueArgument } from '../invoke.js'

/** The time at which the batch was planned, the same for all its rows. */
export function current_timestamp(): Propagated<Date, never, never> {
  return invoke('current_timestamp', [])
}

/** The time at which the batch was planned, the same for all its rows. */
export function now(): Propagated<Date, never, never> {
  return invoke('now', [])
}

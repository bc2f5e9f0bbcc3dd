// Generated from the function table by `npm run generate`.
import type { Loose } from '../../column-types.js'
import { type ColumnArgument, type Computed, invoke, type LambdaArgument, type Propagated, type ValueArgument } from '../invoke.js'

/** The opposite of a condition. */
export function not<const P0 extends ColumnArgument = never>(condition: P0): Propagated<boolean, P0, never> {
  return invoke('not', [condition])
}

/** Whether the value is NULL. */
export function isnull<const P0 extends ColumnArgument = never>(value: P0): Computed<boolean | null, P0, never> {
  return invoke('isnull', [value])
}

/** Whether the value is not NULL. */
export function isnotnull<const P0 extends ColumnArgument = never>(value: P0): Computed<boolean | null, P0, never> {
  return invoke('isnotnull', [value])
}

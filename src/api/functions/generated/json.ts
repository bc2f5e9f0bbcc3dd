// Generated from the function table by `npm run generate`.
import type { Loose } from '../../column-types.js'
import { type ColumnArgument, type Computed, invoke, type LambdaArgument, type Propagated, type ValueArgument } from '../invoke.js'

/** Parses JSON as the struct, array or map that a DDL schema names. What does not fit is NULL. */
export function from_json<const P0 extends ColumnArgument = never, const P1 extends ValueArgument = never, const P2 extends ValueArgument = never>(json: P0, schema: P1, options?: P2): Computed<Loose | null, P0, P1 | P2> {
  return invoke('from_json', [json, schema, options])
}

/** A struct, array or map as JSON. Fields that are NULL are left out. */
export function to_json<const P0 extends ColumnArgument = never, const P1 extends ValueArgument = never>(value: P0, options?: P1): Computed<string | null, P0, P1> {
  return invoke('to_json', [value, options])
}

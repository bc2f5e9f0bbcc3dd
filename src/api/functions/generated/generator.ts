// Generated from the function table by `npm run generate`.
import type { Loose } from '../../column-types.js'
import { type ColumnArgument, type Computed, invoke, type LambdaArgument, type Propagated, type ValueArgument } from '../invoke.js'

/** A row for each element of an array or entry of a map; one row of NULLs if there is none. */
export function explode_outer<const P0 extends ColumnArgument = never>(collection: P0): Computed<Loose | null, P0, never> {
  return invoke('explode_outer', [collection])
}

/** A row for each element of an array or entry of a map, with its position; one row of NULLs if there is none. */
export function posexplode_outer<const P0 extends ColumnArgument = never>(collection: P0): Computed<Loose | null, P0, never> {
  return invoke('posexplode_outer', [collection])
}

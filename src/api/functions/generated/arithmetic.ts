// Generated from the function table by `npm run generate`.
import type { Loose } from '../../column-types.js'
import { type ColumnArgument, type Computed, invoke, type LambdaArgument, type Propagated, type ValueArgument } from '../invoke.js'

/** The number with its sign changed. */
export function negative<const P0 extends ColumnArgument = never>(number: P0): Computed<Loose | null, P0, never> {
  return invoke('negative', [number])
}

/** The number without its sign. */
export function abs<const P0 extends ColumnArgument = never>(number: P0): Computed<Loose | null, P0, never> {
  return invoke('abs', [number])
}

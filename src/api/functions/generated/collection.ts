// Generated from the function table by `npm run generate`.
import type { Loose } from '../../column-types.js'
import { type ColumnArgument, type Computed, invoke, type LambdaArgument, type Propagated, type ValueArgument } from '../invoke.js'

/** The element of an array at an index from 0, or NULL if there is none. */
export function get<const P0 extends ColumnArgument = never, const P1 extends ColumnArgument = never>(array: P0, index: P1): Computed<Loose | null, P0 | P1, never> {
  return invoke('get', [array, index])
}

/** An array of the arguments. */
export function array<const P0 extends readonly ColumnArgument[]>(...elements: P0): Computed<Loose | null, P0[number], never> {
  return invoke('array', [...elements])
}

/** A struct of the arguments, whose fields take their names. */
export function struct<const P0 extends readonly ColumnArgument[]>(...fields: P0): Computed<Loose | null, P0[number], never> {
  return invoke('struct', [...fields])
}

/** The number of elements in an array or entries in a map. */
export function size<const P0 extends ColumnArgument = never>(collection: P0): Computed<number | null, P0, never> {
  return invoke('size', [collection])
}

/** The number of elements in an array or entries in a map. */
export function cardinality<const P0 extends ColumnArgument = never>(collection: P0): Computed<number | null, P0, never> {
  return invoke('cardinality', [collection])
}

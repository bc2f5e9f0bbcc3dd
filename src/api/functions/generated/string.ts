// Generated from the function table by `npm run generate`.
import type { Loose } from '../../column-types.js'
import { type ColumnArgument, type Computed, invoke, type LambdaArgument, type Propagated, type ValueArgument } from '../invoke.js'

/** The pieces of a string between matches of a pattern; at most `limit` of them, if that is positive. */
export function split<const P0 extends ColumnArgument = never, const P1 extends ValueArgument = never, const P2 extends ValueArgument = never>(text: P0, pattern: P1, limit?: P2): Propagated<(string)[], P0, P1 | P2> {
  return invoke('split', [text, pattern, limit])
}

/** The string in lower case. */
export function lower<const P0 extends ColumnArgument = never>(text: P0): Propagated<string, P0, never> {
  return invoke('lower', [text])
}

/** The string in lower case. */
export function lcase<const P0 extends ColumnArgument = never>(text: P0): Propagated<string, P0, never> {
  return invoke('lcase', [text])
}

/** The string in upper case. */
export function upper<const P0 extends ColumnArgument = never>(text: P0): Propagated<string, P0, never> {
  return invoke('upper', [text])
}

/** The string in upper case. */
export function ucase<const P0 extends ColumnArgument = never>(text: P0): Propagated<string, P0, never> {
  return invoke('ucase', [text])
}

/** The string without spaces at either end. */
export function trim<const P0 extends ColumnArgument = never>(text: P0): Propagated<string, P0, never> {
  return invoke('trim', [text])
}

/** Whether the string contains the part. */
export function contains<const P0 extends ColumnArgument = never, const P1 extends ColumnArgument = never>(text: P0, part: P1): Propagated<boolean, P0 | P1, never> {
  return invoke('contains', [text, part])
}

/** Whether the string starts with the part. */
export function startswith<const P0 extends ColumnArgument = never, const P1 extends ColumnArgument = never>(text: P0, part: P1): Propagated<boolean, P0 | P1, never> {
  return invoke('startswith', [text, part])
}

/** Whether the string ends with the part. */
export function endswith<const P0 extends ColumnArgument = never, const P1 extends ColumnArgument = never>(text: P0, part: P1): Propagated<boolean, P0 | P1, never> {
  return invoke('endswith', [text, part])
}

/** Whether the string matches a pattern in which % is any text and _ any character. */
export function like<const P0 extends ColumnArgument = never, const P1 extends ColumnArgument = never>(text: P0, pattern: P1): Propagated<boolean, P0 | P1, never> {
  return invoke('like', [text, pattern])
}

/** Whether a regular expression matches somewhere in the string. */
export function rlike<const P0 extends ColumnArgument = never, const P1 extends ColumnArgument = never>(text: P0, pattern: P1): Propagated<boolean, P0 | P1, never> {
  return invoke('rlike', [text, pattern])
}

/** The number of characters in a string, or of bytes in a BINARY. */
export function length<const P0 extends ColumnArgument = never>(text: P0): Propagated<number, P0, never> {
  return invoke('length', [text])
}

/** The number of characters in a string, or of bytes in a BINARY. */
export function len<const P0 extends ColumnArgument = never>(text: P0): Propagated<number, P0, never> {
  return invoke('len', [text])
}

/** The number of characters in a string, or of bytes in a BINARY. */
export function char_length<const P0 extends ColumnArgument = never>(text: P0): Propagated<number, P0, never> {
  return invoke('char_length', [text])
}

/** The number of characters in a string, or of bytes in a BINARY. */
export function character_length<const P0 extends ColumnArgument = never>(text: P0): Propagated<number, P0, never> {
  return invoke('character_length', [text])
}

/** Part of a string. Positions count from 1, or from the end if negative. */
export function substring<const P0 extends ColumnArgument = never, const P1 extends ValueArgument = never, const P2 extends ValueArgument = never>(text: P0, position: P1, length?: P2): Propagated<string, P0, P1 | P2> {
  return invoke('substring', [text, position, length])
}

/** Part of a string. Positions count from 1, or from the end if negative. */
export function substr<const P0 extends ColumnArgument = never, const P1 extends ValueArgument = never, const P2 extends ValueArgument = never>(text: P0, position: P1, length?: P2): Propagated<string, P0, P1 | P2> {
  return invoke('substr', [text, position, length])
}

/** The strings joined together. */
export function concat<const P0 extends readonly ColumnArgument[]>(...parts: P0): Propagated<string, P0[number], never> {
  return invoke('concat', [...parts])
}

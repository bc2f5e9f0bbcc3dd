import { parseExpression } from '../../sql/expressions.js'
import { Column, columnSyntax, type ValueOfOperand, valueSyntax } from '../column.js'
import type { ColumnOrName, Deferred, Loose, NameIn, Need, NeedsIn, Typed, ValueIn } from '../column-types.js'
import { invoke } from './invoke.js'

/** The column with this name. Dots reach into tables and structs, except between backticks. */
export function col<const Name extends string>(name: Name): Column<Deferred<'value', Name>, NameIn<Name>, Need<Name>> {
  return new Column(columnSyntax(name))
}

/** A constant. A whole number is an INT if it fits and then a BIGINT; any other number is a DOUBLE. */
export function lit<T>(value: T): Column<ValueOfOperand<T>, string, never> {
  return new Column(valueSyntax(value))
}

/** A column written as SQL, such as `'price * qty AS total'`. */
export function expr(text: string): Column<Loose, string, never> {
  return new Column(parseExpression(text))
}

/** Begins a CASE expression. Continue it with `.when` and `.otherwise`. */
export function when<C extends Typed, T>(
  condition: C,
  value: T,
): Column<ValueOfOperand<T> | null, string, NeedsIn<C | Extract<T, Typed>>> {
  return invoke('when', [condition, lit(value)])
}

/** Sorts by the column, least first and nulls before all. */
export function asc<const C extends ColumnOrName>(column: C): Column<ValueIn<C>, NameIn<C>, NeedsIn<C>> {
  return new Column<ValueIn<C>, NameIn<C>, NeedsIn<C>>(columnSyntax(column)).asc()
}

/** Sorts by the column, greatest first and nulls after all. */
export function desc<const C extends ColumnOrName>(column: C): Column<ValueIn<C>, NameIn<C>, NeedsIn<C>> {
  return new Column<ValueIn<C>, NameIn<C>, NeedsIn<C>>(columnSyntax(column)).desc()
}

import type { AggregateBinding, FunctionDefinition, GeneratorBinding, ScalarBinding } from '../functions/definition.js'
import type { DataType } from '../types/data-type.js'
import type { Value } from '../types/value.js'

interface Typed {
  readonly type: DataType
  readonly nullable: boolean
  /** How the expression reads, which is also the name of its column if it has no alias. */
  readonly text: string
}

/** A column of some plan node. Only `id` identifies it. */
export interface Attribute extends Typed {
  readonly kind: 'attribute'
  readonly id: number
}

export interface Literal extends Typed {
  readonly kind: 'literal'
  readonly value: Value
  /** False for a constant that was computed. */
  readonly written: boolean
}

interface Invocation<Kind, Bound> extends Typed {
  readonly kind: Kind
  /** Two calls with the same `callee`, type and arguments have the same result. */
  readonly callee: FunctionDefinition | string
  readonly args: readonly Expression[]
  readonly binding: Bound
}

export type Call = Invocation<'call', ScalarBinding>
export type GeneratorCall = Invocation<'generator', GeneratorBinding>

export interface AggregateCall extends Invocation<'aggregate', AggregateBinding> {
  readonly distinct: boolean
  readonly filter: Expression | undefined
}

/** Has the type of its body. */
export interface Lambda extends Typed {
  readonly kind: 'lambda'
  readonly parameters: readonly Attribute[]
  readonly body: Expression
}

/** A typed expression in which every name is resolved and every cast is explicit. */
export type Expression = Attribute | Literal | Call | AggregateCall | GeneratorCall | Lambda

export interface SortOrder {
  readonly expression: Expression
  readonly descending: boolean
  readonly nullsFirst: boolean
}

/** A new column, and what it holds. */
export interface Definition<Defining extends Expression = Expression> {
  readonly attribute: Attribute
  readonly expression: Defining
}

let lastId = 0

export function newAttribute(text: string, type: DataType, nullable: boolean): Attribute {
  return { kind: 'attribute', id: ++lastId, text, type, nullable }
}

export function define<Defining extends Expression>(
  expression: Defining,
  name = expression.text,
): Definition<Defining> {
  return { attribute: newAttribute(name, expression.type, expression.nullable), expression }
}

import type {
  AggregateBinding,
  FunctionDefinition,
  GeneratorBinding,
  ScalarBinding,
  WindowBinding,
} from '../functions/definition.js'
import type { DataType } from '../types/data-type.js'
import type { Value } from '../types/value.js'
import type { ResolvedPlan } from './resolved-plan.js'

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
  /** Set in a subquery for a value of the query around it. */
  readonly isOuter?: boolean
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
  /** Tells apart calls that differ only in the directions of WITHIN GROUP. */
  readonly directions?: string
  readonly filter: Expression | undefined
}

/** A window function, or an aggregate, with its OVER clause. */
export interface WindowCall extends Invocation<'window', WindowBinding | AggregateBinding> {
  readonly filter: Expression | undefined
  readonly partitionBy: readonly Expression[]
  readonly orders: readonly SortOrder[]
  /** Where each row's frame starts and ends. */
  readonly frame: readonly [FrameEdge, FrameEdge]
}

export type FrameEdge =
  /** So many rows from the current one. Infinite for an end of the partition. */
  | { readonly kind: 'rows'; readonly offset: number }
  /** The first or last row that sorts like the current one. */
  | { readonly kind: 'peers' }
  /** The first or last row whose `key` is within the current row's `limit`. Both have one type. */
  | { readonly kind: 'range'; readonly key: Expression; readonly limit: Expression }

export const WHOLE_PARTITION: WindowCall['frame'] = [
  { kind: 'rows', offset: -Infinity },
  { kind: 'rows', offset: Infinity },
]

/** The rows of a query, as an array of structs. It is computed for each distinct value of `args`. */
export interface Subquery extends Typed {
  readonly kind: 'subquery'
  readonly plan: ResolvedPlan
  readonly output: readonly Attribute[]
  /** What the query reads of the row around it, and the columns that stand for that in `plan`. */
  readonly args: readonly Expression[]
  readonly parameters: readonly Attribute[]
  /** How many of the rows are needed. */
  readonly mostRows: number
}

/** Has the type of its body. */
export interface Lambda extends Typed {
  readonly kind: 'lambda'
  readonly parameters: readonly Attribute[]
  readonly body: Expression
}

/** A typed expression in which every name is resolved and every cast is explicit. */
export type Expression = Attribute | Literal | Call | AggregateCall | GeneratorCall | WindowCall | Subquery | Lambda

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

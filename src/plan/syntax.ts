import type { FunctionDefinition } from '../functions/definition.js'
import { type DataType, INT } from '../types/data-type.js'
import type { Value } from '../types/value.js'
import type { Plan } from './plan.js'

/** An expression as the user wrote it, in SQL or through Column. The analyzer turns it into an `Expression`. */
export type Syntax =
  | { readonly kind: 'literal'; readonly value: Value; readonly type: DataType }
  /** `frame` is the plan of the DataFrame whose `col` made the reference. */
  | { readonly kind: 'column'; readonly path: readonly string[]; readonly frame?: Plan }
  | { readonly kind: 'star'; readonly path: readonly string[]; readonly frame?: Plan }
  /** A column of the select list, counted from 1. */
  | { readonly kind: 'position'; readonly position: number }
  | CallSyntax
  | { readonly kind: 'cast'; readonly child: Syntax; readonly type: DataType; readonly orNull: boolean }
  /** A generator may have several names. */
  | { readonly kind: 'alias'; readonly child: Syntax; readonly names: readonly string[] }
  /** An element of an array, a value of a map or a field of a struct. */
  | { readonly kind: 'item'; readonly child: Syntax; readonly key: Syntax }
  | { readonly kind: 'lambda'; readonly parameters: readonly string[]; readonly body: Syntax }
  | { readonly kind: 'sortOrder'; readonly child: Syntax; readonly descending: boolean; readonly nullsFirst: boolean }

export interface CallSyntax {
  readonly kind: 'call'
  readonly name: string
  readonly args: readonly Syntax[]
  /** Set for a UDF, which is not looked up by name. */
  readonly definition?: FunctionDefinition
  readonly distinct?: boolean
  readonly filter?: Syntax
}

export type SyntaxOf<Kind extends Syntax['kind']> = Extract<Syntax, { kind: Kind }>

export const call = (name: string, ...args: Syntax[]): CallSyntax => ({ kind: 'call', name, args })
export const literal = (value: Value, type: DataType): Syntax => ({ kind: 'literal', value, type })
export const COUNT_ROWS = call('count', literal(1, INT))

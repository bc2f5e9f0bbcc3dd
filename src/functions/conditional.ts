import { BOOLEAN } from '../types/data-type.js'
import { sqlName } from '../types/type-traits.js'
import type { Value } from '../types/value.js'
import { type Argument, type ScalarBinding, type Settings, scalar } from './definition.js'
import { column } from './parameters.js'
import { equalityOf } from './predicates.js'
import { requireCommonType, typeMismatch } from './type-checks.js'

type Lazy = () => Value

/** The arguments are condition, result, condition, result, and so on, and perhaps a last result for ELSE. */
function bindCase(args: readonly Argument[], settings: Settings): ScalarBinding {
  const isCondition = (position: number) => position % 2 === 0 && position < args.length - 1
  const wrong = args.find(({ type }, i) => isCondition(i) && type.kind !== 'boolean' && type.kind !== 'void')
  if (wrong) throw typeMismatch('UNEXPECTED_INPUT_TYPE', `a condition must be a BOOLEAN, not ${sqlName(wrong.type)}.`)
  const results = args.filter((_, i) => !isCondition(i))
  const type = requireCommonType(results, settings)
  return {
    type,
    argumentTypes: args.map((_, i) => (isCondition(i) ? BOOLEAN : type)),
    nullable: args.length % 2 === 0 || results.some((result) => result.nullable),
    lazy: true,
    control: 'case',
    evaluate(...parts: Lazy[]) {
      for (let i = 0; i + 1 < parts.length; i += 2) if (parts[i]!()) return parts[i + 1]!()
      return parts.length % 2 ? parts.at(-1)!() : null
    },
  }
}

function bindCoalesce(args: readonly Argument[], settings: Settings): ScalarBinding {
  const type = requireCommonType(args, settings)
  return {
    type,
    argumentTypes: args.map(() => type),
    nullable: args.every((arg) => arg.nullable),
    lazy: true,
    control: 'coalesce',
    evaluate: (...values: Lazy[]) => values.reduce<Value>((found, next) => found ?? next(), null),
  }
}

export const conditionalFunctions = [
  scalar({
    name: 'when',
    summary: 'The result that follows the first true condition, or else the last, unpaired argument.',
    parameters: [column('condition'), column('results', 'any', { repeated: true })],
    sqlOnly: true,
    display(parts) {
      const word = (i: number) => (i % 2 ? 'THEN' : i === parts.length - 1 ? 'ELSE' : 'WHEN')
      return `CASE ${parts.map((part, i) => `${word(i)} ${part}`).join(' ')} END`
    },
    bind: bindCase,
  }),
  scalar({
    name: 'if',
    summary: 'The second argument if the condition is true, and the third otherwise.',
    parameters: [column('condition'), column('whenTrue'), column('otherwise')],
    sqlOnly: true,
    display: (args) => `(IF(${args.join(', ')}))`,
    bind: bindCase,
  }),
  scalar({
    name: 'coalesce',
    summary: 'The first argument that is not NULL.',
    parameters: [column('values', 'any', { repeated: true })],
    bind: bindCoalesce,
  }),
  scalar({
    name: 'nvl',
    aliases: ['ifnull'],
    summary: 'The value, or the fallback if it is NULL.',
    parameters: [column('value'), column('fallback')],
    bind: bindCoalesce,
  }),
  scalar({
    name: 'nullif',
    summary: 'NULL if the two values are equal, and the first otherwise.',
    parameters: [column('value'), column('other')],
    bind(args, settings) {
      const type = requireCommonType(args, settings)
      const equal = equalityOf(type)
      const evaluate = (a: Value, b: Value) => (a === null || (b !== null && equal(a, b)) ? null : a)
      return { type, argumentTypes: [type, type], acceptsNull: true, nullable: true, evaluate }
    },
  }),
]

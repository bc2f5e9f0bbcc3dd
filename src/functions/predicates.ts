import { BOOLEAN, type DataType, DOUBLE } from '../types/data-type.js'
import { comparatorOf, hasStrictEquality } from '../types/ordering.js'
import { isOrderable, sqlName } from '../types/type-traits.js'
import type { Value } from '../types/value.js'
import { commonType } from '../types/widen.js'
import { type Argument, type ByteForm, type ScalarFunction, type Settings, scalar } from './definition.js'
import { infix } from './operand-types.js'
import { column } from './parameters.js'
import { operandMismatch, requireCommonType, typeMismatch } from './type-checks.js'

const OPERANDS = [column('left'), column('right')]
const CONDITIONS = [column('left', BOOLEAN), column('right', BOOLEAN)]

type Condition = () => boolean | null

export function equalityOf(type: DataType): (a: Value, b: Value) => boolean {
  if (!isOrderable(type)) throw typeMismatch('INVALID_ORDERING_TYPE', `${sqlName(type)} values cannot be compared.`)
  if (hasStrictEquality(type)) return (a, b) => a === b
  const compare = comparatorOf(type)
  return (a, b) => compare(a, b) === 0
}

function comparedType(args: readonly Argument[], { ansi }: Settings): DataType {
  const types = args.map((arg) => arg.type)
  const other = types.find(({ kind }) => kind !== 'string' && kind !== 'void')
  // Outside ANSI mode a string takes the type of what it is compared with.
  if (!ansi && other && types.some(({ kind }) => kind === 'string')) return other.kind === 'decimal' ? DOUBLE : other
  const type = commonType(types, ansi)
  if (!type) throw operandMismatch(args)
  if (!isOrderable(type)) throw typeMismatch('INVALID_ORDERING_TYPE', `${sqlName(type)} values cannot be compared.`)
  return type
}

function ordering(symbol: string, meaning: string, holds: (order: number) => boolean): ScalarFunction {
  return scalar({
    name: symbol,
    summary: `Whether the left value is ${meaning} the right one.`,
    parameters: OPERANDS,
    sqlOnly: true,
    display: infix(symbol),
    bind(args, settings) {
      const type = comparedType(args, settings)
      const compare = comparatorOf(type)
      return { type: BOOLEAN, argumentTypes: [type, type], evaluate: (a: Value, b: Value) => holds(compare(a, b)) }
    },
  })
}

function equalsBytes({ constant }: Argument): ByteForm | undefined {
  const text = constant?.value
  // Invalid bytes decode to U+FFFD, so they can equal a text that has it without having its bytes.
  if (typeof text !== 'string' || /[\ufffd\p{Surrogate}]/u.test(text)) return undefined
  const expected = Buffer.from(text)
  return {
    kind: 'value',
    evaluate(bytes, start, end) {
      if (end - start !== expected.length) return false
      for (let i = 0; i < expected.length; i++) if (bytes[start + i] !== expected[i]) return false
      return true
    },
  }
}

/** `decisive` settles the result at once: false for AND, true for OR. */
function connective(name: 'and' | 'or', decisive: boolean, summary: string): ScalarFunction {
  return scalar({
    name,
    summary,
    parameters: CONDITIONS,
    returns: BOOLEAN,
    sqlOnly: true,
    display: infix(name.toUpperCase()),
    lazy: true,
    control: name,
    evaluate(left: Condition, right: Condition) {
      const first = left()
      if (first === decisive) return decisive
      const second = right()
      return second === decisive || first !== null ? second : null
    },
  })
}

function nullTest(name: string, wanted: boolean): ScalarFunction {
  return scalar({
    name,
    summary: `Whether the value is ${wanted ? '' : 'not '}NULL.`,
    parameters: [column('value')],
    returns: BOOLEAN,
    display: ([value]) => `(${value} IS ${wanted ? '' : 'NOT '}NULL)`,
    acceptsNull: true,
    nullable: false,
    evaluate: (value: Value) => (value === null) === wanted,
  })
}

export const predicateFunctions = [
  scalar({
    name: '=',
    aliases: ['=='],
    summary: 'Whether two values are equal.',
    parameters: OPERANDS,
    sqlOnly: true,
    display: infix('='),
    bind(args, settings) {
      const type = comparedType(args, settings)
      const byteForm = type.kind === 'string' ? equalsBytes(args[1]!) : undefined
      return { type: BOOLEAN, argumentTypes: [type, type], evaluate: equalityOf(type), byteForm }
    },
  }),
  scalar({
    name: '<=>',
    summary: 'Whether two values are equal, or both NULL.',
    parameters: OPERANDS,
    sqlOnly: true,
    display: infix('<=>'),
    bind(args, settings) {
      const type = comparedType(args, settings)
      const equal = equalityOf(type)
      const evaluate = (a: Value, b: Value) => (a === null || b === null ? a === b : equal(a, b))
      return { type: BOOLEAN, argumentTypes: [type, type], acceptsNull: true, nullable: false, evaluate }
    },
  }),
  ordering('<', 'less than', (order) => order < 0),
  ordering('<=', 'at most', (order) => order <= 0),
  ordering('>', 'greater than', (order) => order > 0),
  ordering('>=', 'at least', (order) => order >= 0),
  scalar({
    name: 'in',
    summary: 'Whether the value equals one of the candidates.',
    parameters: [column('value'), column('candidates', 'any', { repeated: true, optional: true })],
    sqlOnly: true,
    display: ([value, ...candidates]) => `(${value} IN (${candidates.join(', ')}))`,
    bind(args, settings) {
      const type = requireCommonType(args, settings)
      const equal = equalityOf(type)
      function evaluate(value: Value, ...candidates: Value[]) {
        if (value === null) return candidates.length > 0 ? null : false
        return (
          candidates.some((each) => each !== null && equal(value, each)) || (candidates.includes(null) ? null : false)
        )
      }
      return { type: BOOLEAN, argumentTypes: args.map(() => type), acceptsNull: true, evaluate }
    },
  }),
  connective('and', false, 'Whether both conditions hold.'),
  connective('or', true, 'Whether either condition holds.'),
  scalar({
    name: 'not',
    aliases: ['!'],
    summary: 'The opposite of a condition.',
    parameters: [column('condition', BOOLEAN)],
    returns: BOOLEAN,
    display: ([condition]) => `(NOT ${condition})`,
    evaluate: (condition: boolean) => !condition,
  }),
  nullTest('isnull', true),
  nullTest('isnotnull', false),
]

import { MillraceError } from '../common/errors.js'
import { BIGINT, type DataType, type DecimalType, DOUBLE } from '../types/data-type.js'
import { divideHalfUp, fitsPrecision, powerOfTen, rescale } from '../types/decimal.js'
import { addExact, type Long, multiplyExact, toLong, wrap } from '../types/long.js'
import { INTEGRAL_BITS, isIntegral, isNumeric, sqlName } from '../types/type-traits.js'
import { commonType } from '../types/widen.js'
import { type Argument, type ScalarBinding, type ScalarFunction, type Settings, scalar } from './definition.js'
import { boundedDecimal, decimalOperandType, infix } from './operand-types.js'
import { column } from './parameters.js'
import { operandMismatch } from './type-checks.js'

interface Operator {
  readonly symbol: string
  readonly aliases?: readonly string[]
  readonly summary: string
  readonly floating: (a: number, b: number) => number
  /** The exact result. Without it, integers are first cast to DOUBLE. */
  readonly integral?: (a: Long, b: Long) => Long
  readonly decimalType: (a: DecimalType, b: DecimalType) => DecimalType
  /** The unscaled result, given the scales of both operands and of the result. */
  readonly decimal: (a: bigint, b: bigint, scaleA: number, scaleB: number, scale: number) => bigint
  /** The condition for a right operand of zero. */
  readonly byZero?: string
}

const wholeDigits = (type: DecimalType) => type.precision - type.scale

function sumType(a: DecimalType, b: DecimalType): DecimalType {
  const scale = Math.max(a.scale, b.scale)
  return boundedDecimal(Math.max(wholeDigits(a), wholeDigits(b)) + scale + 1, scale)
}

/** Runs an operation on operands brought to one scale. */
function aligned(operate: (a: bigint, b: bigint) => bigint): Operator['decimal'] {
  return (a, b, scaleA, scaleB, scale) => {
    const shared = Math.max(scaleA, scaleB)
    return rescale(operate(rescale(a, scaleA, shared), rescale(b, scaleB, shared)), shared, scale)
  }
}

const OPERATORS: readonly Operator[] = [
  {
    symbol: '+',
    summary: 'The sum.',
    floating: (a, b) => a + b,
    integral: addExact,
    decimalType: sumType,
    decimal: aligned((a, b) => a + b),
  },
  {
    symbol: '-',
    summary: 'The difference.',
    floating: (a, b) => a - b,
    integral: (a, b) => addExact(a, b === 0 ? 0 : -b),
    decimalType: sumType,
    decimal: aligned((a, b) => a - b),
  },
  {
    symbol: '*',
    summary: 'The product.',
    floating: (a, b) => a * b,
    integral: multiplyExact,
    decimalType: (a, b) => boundedDecimal(a.precision + b.precision + 1, a.scale + b.scale),
    decimal: (a, b, scaleA, scaleB, scale) => rescale(a * b, scaleA + scaleB, scale),
  },
  {
    symbol: '/',
    summary: 'The quotient, as a DOUBLE or a DECIMAL.',
    floating: (a, b) => a / b,
    decimalType(a, b) {
      const scale = Math.max(6, a.scale + b.precision + 1)
      return boundedDecimal(wholeDigits(a) + b.scale + scale, scale)
    },
    decimal: (a, b, scaleA, scaleB, scale) => divideHalfUp(a * powerOfTen(scale + scaleB), b * powerOfTen(scaleA)),
    byZero: 'DIVIDE_BY_ZERO',
  },
  {
    symbol: '%',
    aliases: ['mod'],
    summary: 'The remainder, with the sign of the dividend.',
    floating: (a, b) => a % b,
    integral: (a, b) => (typeof a === 'number' && typeof b === 'number' ? (a % b) + 0 : toLong(BigInt(a) % BigInt(b))),
    decimalType(a, b) {
      const scale = Math.max(a.scale, b.scale)
      return boundedDecimal(Math.min(wholeDigits(a), wholeDigits(b)) + scale, scale)
    },
    decimal: aligned((a, b) => a % b),
    byZero: 'REMAINDER_BY_ZERO',
  },
]

/** Holds an exact integer to its type: an overflow fails in ANSI mode, and wraps around otherwise. */
export function integralResult(type: DataType, ansi: boolean): (exact: Long) => Long {
  const bits = isIntegral(type) ? INTEGRAL_BITS[type.kind] : 64
  const bound = 2 ** (bits - 1)
  return (exact) => {
    if (exact >= -bound && exact < bound) return exact
    if (!ansi) return wrap(exact, bits)
    throw new MillraceError(
      'ARITHMETIC_OVERFLOW',
      `The result ${exact} does not fit ${sqlName(type)}. Cast to a wider type first.`,
    )
  }
}

/** Holds an unscaled result to its type: an overflow fails in ANSI mode, and gives null otherwise. */
export function decimalResult(type: DecimalType, ansi: boolean): (unscaled: bigint) => bigint | null {
  return (unscaled) => {
    if (fitsPrecision(unscaled, type.precision)) return unscaled
    if (!ansi) return null
    throw new MillraceError(
      'NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION',
      `The result does not fit ${sqlName(type)}. Cast to DOUBLE first.`,
    )
  }
}

function bindNumbers(operator: Operator, args: readonly Argument[], { ansi }: Settings): ScalarBinding {
  const operands = args.map(({ type }) => (type.kind === 'string' && !ansi ? DOUBLE : type))
  const common = commonType(operands, ansi)
  if (!common || !(isNumeric(common) || common.kind === 'void')) throw operandMismatch(args)
  if (common.kind === 'decimal') {
    const [a, b] = args.map((arg) => decimalOperandType(arg) ?? common) as [DecimalType, DecimalType]
    const type = operator.decimalType(a, b)
    const hold = decimalResult(type, ansi)
    const evaluate = (x: bigint, y: bigint) => hold(operator.decimal(x, y, a.scale, b.scale, type.scale))
    return { type, argumentTypes: [a, b], nullable: true, evaluate }
  }
  const { integral, floating } = operator
  if (integral && isIntegral(common)) {
    const hold = integralResult(common, ansi)
    return { type: common, argumentTypes: [common, common], evaluate: (x: Long, y: Long) => hold(integral(x, y)) }
  }
  const type = integral && common.kind === 'float' ? common : DOUBLE
  const evaluate = type === DOUBLE ? floating : (x: number, y: number) => Math.fround(floating(x, y))
  return { type, argumentTypes: [type, type], evaluate }
}

function refusingZero(binding: ScalarBinding, condition: string, { ansi }: Settings): ScalarBinding {
  const { evaluate } = binding
  return {
    ...binding,
    nullable: true,
    evaluate(a: never, b: never) {
      if (Number(b) !== 0) return evaluate(a, b)
      if (!ansi) return null
      throw new MillraceError(condition, 'The divisor is zero. Divide by nullif(divisor, 0) to get NULL instead.')
    },
  }
}

function define(operator: Operator): ScalarFunction {
  return scalar({
    name: operator.symbol,
    aliases: operator.aliases,
    summary: operator.summary,
    parameters: [column('left'), column('right')],
    sqlOnly: true,
    display: infix(operator.symbol),
    bind(args, settings) {
      const binding = bindNumbers(operator, args, settings)
      return operator.byZero ? refusingZero(binding, operator.byZero, settings) : binding
    },
  })
}

function bindSign(type: DataType, ansi: boolean, change: (value: Long) => Long): ScalarBinding {
  if (!isIntegral(type)) return { type, evaluate: change }
  const hold = integralResult(type, ansi)
  return { type, evaluate: (value: Long) => (value === 0 ? 0 : hold(change(value))) }
}

export const arithmeticFunctions = [
  ...OPERATORS.map(define),
  scalar({
    name: 'div',
    summary: 'The quotient of two integers, without its fraction.',
    parameters: [column('left', 'integral'), column('right', 'integral')],
    sqlOnly: true,
    display: infix('div'),
    bind(_, settings) {
      const hold = integralResult(BIGINT, settings.ansi)
      const evaluate = (a: Long, b: Long) => hold(toLong(BigInt(a) / BigInt(b)))
      return refusingZero({ type: BIGINT, evaluate }, 'DIVIDE_BY_ZERO', settings)
    },
  }),
  scalar({
    name: 'negative',
    summary: 'The number with its sign changed.',
    parameters: [column('number', 'numeric')],
    display: ([number]) => `(- ${number})`,
    bind: ([number], { ansi }) => bindSign(number!.type, ansi, (value) => -value),
  }),
  scalar({
    name: 'abs',
    summary: 'The number without its sign.',
    parameters: [column('number', 'numeric')],
    bind: ([number], { ansi }) =>
      bindSign(number!.type, ansi, (value) =>
        typeof value === 'number' ? Math.abs(value) : value < 0 ? -value : value,
      ),
  }),
]

import { BIGINT, BOOLEAN, INT, TINYINT } from '../types/data-type.js'
import { type Long, subtractExact, toLong } from '../types/long.js'
import { INTEGRAL_BITS, isIntegral } from '../types/type-traits.js'
import { commonType } from '../types/widen.js'
import { type Argument, type ScalarFunction, scalar } from './definition.js'
import { infix } from './operand-types.js'
import { column, STRICT, value } from './parameters.js'
import { invalidValue, operandMismatch } from './type-checks.js'

type Combine = (a: Long, b: Long) => Long

const isInt = (number: Long): number is number => typeof number === 'number' && number === (number | 0)
const bitsOf = ({ type }: Argument) => (isIntegral(type) ? INTEGRAL_BITS[type.kind] : 1)

export const and: Combine = (a, b) => (isInt(a) && isInt(b) ? a & b : toLong(BigInt(a) & BigInt(b)))
export const or: Combine = (a, b) => (isInt(a) && isInt(b) ? a | b : toLong(BigInt(a) | BigInt(b)))
export const xor: Combine = (a, b) => (isInt(a) && isInt(b) ? a ^ b : toLong(BigInt(a) ^ BigInt(b)))

function operator(symbol: string, word: string, evaluate: Combine): ScalarFunction {
  return scalar({
    name: symbol,
    summary: `The bitwise ${word} of two integers.`,
    parameters: [column('left'), column('right')],
    sqlOnly: true,
    display: infix(symbol),
    bind(args, { ansi }) {
      const common = commonType(
        args.map((arg) => arg.type),
        ansi,
      )
      const type = common?.kind === 'void' ? INT : common
      if (!type || !isIntegral(type)) throw operandMismatch(args, type)
      return { type, argumentTypes: [type, type], evaluate }
    },
  })
}

function shift(
  name: string,
  symbol: string,
  summary: string,
  ofInt: (number: number, bits: number) => number,
  ofLong: (number: bigint, bits: bigint) => bigint,
): ScalarFunction {
  return scalar({
    name,
    aliases: [symbol],
    summary,
    parameters: [column('number', [INT, BIGINT]), value('bits', INT)],
    display: (args, called) => (called === symbol ? infix(symbol)(args) : `${name}(${args.join(', ')})`),
    bind: ([number]) => ({
      type: number!.type,
      evaluate:
        number!.type.kind === 'int'
          ? ofInt
          : (long: Long, bits: number) => toLong(BigInt.asIntN(64, ofLong(BigInt(long), BigInt(bits & 63)))),
    }),
  })
}

export const bitwiseFunctions = [
  operator('&', 'AND', and),
  operator('|', 'OR', or),
  operator('^', 'exclusive OR', xor),
  shift(
    'shiftleft',
    '<<',
    'The bits moved to the left.',
    (number, bits) => number << bits,
    (number, bits) => number << bits,
  ),
  shift(
    'shiftright',
    '>>',
    'The bits moved to the right, keeping the sign.',
    (number, bits) => number >> bits,
    (number, bits) => number >> bits,
  ),
  shift(
    'shiftrightunsigned',
    '>>>',
    'The bits moved to the right, with zeros coming in.',
    (number, bits) => (number >>> bits) | 0,
    (number, bits) => BigInt.asUintN(64, number) >> bits,
  ),
  scalar({
    name: '~',
    aliases: ['bitwise_not'],
    summary: 'The integer with every bit flipped.',
    parameters: [column('number', 'integral')],
    display: ([number]) => `~${number}`,
    bind: ([number]) => ({ type: number!.type, evaluate: (bits: Long) => subtractExact(-1, bits) }),
  }),
  scalar({
    name: 'bit_count',
    summary: 'The number of bits that are set, with the integer taken as 64 bits.',
    parameters: [column('number', ['integral', BOOLEAN], STRICT)],
    returns: INT,
    evaluate: (bits: Long) => BigInt.asUintN(64, BigInt(bits)).toString(2).replaceAll('0', '').length,
  }),
  scalar({
    name: 'bit_get',
    aliases: ['getbit'],
    summary: 'The bit at a position, from 0 on the right.',
    parameters: [column('number', 'integral'), column('position', INT)],
    returns: TINYINT,
    propagatesNull: true,
    bind([number]) {
      const width = bitsOf(number!)
      function evaluate(bits: Long, position: number): number {
        if (position < 0 || position >= width)
          throw invalidValue(
            'BIT_POSITION_RANGE',
            `The position of a bit must be from 0 to ${width - 1}, not ${position}.`,
          )
        return Number((BigInt(bits) >> BigInt(position)) & 1n)
      }
      return { type: TINYINT, evaluate }
    },
  }),
]

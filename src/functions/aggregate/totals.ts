import {
  BIGINT,
  type DataType,
  DecimalType,
  DOUBLE,
  MAX_PRECISION,
  StructField,
  StructType,
} from '../../types/data-type.js'
import { divideHalfUp, rescale } from '../../types/decimal.js'
import { isIntegral } from '../../types/type-traits.js'
import { decimalResult, integralResult } from '../arithmetic/overflow.js'
import { type AggregateBinding, aggregate } from '../definition.js'
import { column } from '../parameters.js'
import { Count, DoubleSum, FoldAccumulator, longSum } from './accumulators.js'

type Total = readonly [sum: bigint, count: number]

const sumAndCount = (sum: DataType) => new StructType([new StructField('sum', sum), new StructField('count', BIGINT)])

function ofDoubles(finish: (sum: number, count: number) => number): AggregateBinding {
  const create = () => new DoubleSum(finish)
  return { type: DOUBLE, argumentTypes: [DOUBLE], nullable: true, stateType: sumAndCount(DOUBLE), create }
}

function ofDecimals(
  input: DecimalType,
  type: DecimalType,
  ansi: boolean,
  finish: (total: Total) => bigint,
): AggregateBinding {
  const hold = decimalResult(type, ansi)
  const create = () =>
    new FoldAccumulator<Total>({
      initial: () => [0n, 0],
      add: ([sum, count], value: bigint) => [sum + value, count + 1],
      merge: ([sum, count], other: Total) => [sum + other[0], count + other[1]],
      result: (total) => (total[1] === 0 ? null : hold(finish(total))),
    })
  return { type, nullable: true, stateType: sumAndCount(new DecimalType(MAX_PRECISION, input.scale)), create }
}

function wider({ precision, scale }: DecimalType, digits: number, fractionDigits: number): DecimalType {
  return new DecimalType(Math.min(precision + digits, MAX_PRECISION), Math.min(scale + fractionDigits, MAX_PRECISION))
}

export const totalFunctions = [
  aggregate({
    name: 'count',
    summary: 'The number of rows in which no argument is NULL.',
    parameters: [column('values', 'any', { repeated: true })],
    returns: BIGINT,
    bind: () => ({ type: BIGINT, nullable: false, stateType: BIGINT, ignoresValues: true, create: () => new Count() }),
  }),
  aggregate({
    name: 'sum',
    summary: 'The sum of the values.',
    parameters: [column('value', 'numeric')],
    bind([value], { ansi }) {
      const { type } = value!
      if (type.kind === 'decimal') return ofDecimals(type, wider(type, 10, 0), ansi, ([sum]) => sum)
      if (!isIntegral(type)) return ofDoubles((sum) => sum)
      return { type: BIGINT, nullable: true, stateType: BIGINT, create: () => longSum(integralResult(BIGINT, ansi)) }
    },
  }),
  aggregate({
    name: 'avg',
    aliases: ['mean'],
    summary: 'The mean of the values.',
    parameters: [column('value', 'numeric')],
    bind([value], { ansi }) {
      const { type } = value!
      if (type.kind !== 'decimal') return ofDoubles((sum, count) => sum / count)
      const mean = wider(type, 4, 4)
      return ofDecimals(type, mean, ansi, ([sum, count]) =>
        divideHalfUp(rescale(sum, type.scale, mean.scale), BigInt(count)),
      )
    },
  }),
]

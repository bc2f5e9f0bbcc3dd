import { MillraceError } from '../common/errors.js'
import { preview } from '../common/preview.js'
import * as types from '../types/data-type.js'

// PySpark's constructors of types. Each works with and without `new`.

type Constructor<Args extends unknown[], Type> = (new (...args: Args) => Type) & ((...args: Args) => Type)

/** `typeArguments` are the positions of the arguments that must be types. */
function callable<Args extends unknown[], Type extends object>(
  Class: new (...args: Args) => Type,
  ...typeArguments: number[]
) {
  function make(args: unknown[]): Type {
    for (const arg of typeArguments.map((position) => args[position])) {
      if (typeof (arg as types.DataType | undefined)?.simpleString === 'function') continue
      throw new MillraceError(
        'NOT_DATATYPE_OR_STR',
        `${Class.name} takes a type such as StringType(), not ${preview(arg)}.`,
      )
    }
    return new Class(...(args as Args))
  }
  return new Proxy(Class, { apply: (_, __, args) => make(args), construct: (_, args) => make(args) }) as Constructor<
    Args,
    Type
  >
}

function giving<Type extends object>(type: Type) {
  // biome-ignore lint/complexity/useArrowFunction: an arrow cannot follow `new`
  return function () {
    return type
  } as Constructor<[], Type>
}

export type StructType = types.StructType
export type StructField = types.StructField

/**
 * A schema, or the type of a struct.
 *
 * @example
 * StructType([StructField('id', IntegerType(), false), StructField('tags', ArrayType(StringType()))])
 */
export const StructType = callable(types.StructType)
export const StructField = callable(types.StructField, 1)
export const ArrayType = callable(types.ArrayType, 0)
export const MapType = callable(types.MapType, 0, 1)
export const DecimalType = callable(types.DecimalType)

export const NullType = giving(types.VOID)
export const BooleanType = giving(types.BOOLEAN)
export const ByteType = giving(types.TINYINT)
export const ShortType = giving(types.SMALLINT)
export const IntegerType = giving(types.INT)
export const LongType = giving(types.BIGINT)
export const FloatType = giving(types.FLOAT)
export const DoubleType = giving(types.DOUBLE)
export const StringType = giving(types.STRING)
export const BinaryType = giving(types.BINARY)
export const DateType = giving(types.DATE)
export const TimestampType = giving(types.TIMESTAMP)
export const TimestampNTZType = giving(types.TIMESTAMP_NTZ)
export const DayTimeIntervalType = giving(types.DAY_TIME_INTERVAL)
export const YearMonthIntervalType = giving(types.YEAR_MONTH_INTERVAL)

import type { DataType, StructType } from '../../types/data-type.js'
import { sameType, sqlName } from '../../types/type-traits.js'
import type { MapValue, Tuple, Value } from '../../types/value.js'
import { textOf } from '../../types/value-text.js'
import type { Argument, ScalarBinding, Settings } from '../definition.js'
import { typeMismatch } from '../type-checks.js'
import { type CastContext, type Conversion, invalidInput } from './context.js'
import { castToDatetime } from './to-datetime.js'
import { castToNumber } from './to-number.js'

const BOOLEAN_WORDS: ReadonlyMap<string, boolean> = new Map([
  ...['t', 'true', 'y', 'yes', '1'].map((word) => [word, true] as const),
  ...['f', 'false', 'n', 'no', '0'].map((word) => [word, false] as const),
])

/** `CAST`, or with `orNull` `TRY_CAST`. */
export function bindCast(arg: Argument, to: DataType, settings: Settings, orNull = false): ScalarBinding {
  const from = arg.type
  const mode = orNull ? 'try' : settings.ansi ? 'ansi' : 'legacy'
  const evaluate = conversion({ from, to, mode, timeZone: settings.timeZone })
  if (!evaluate) throw typeMismatch('CAST_WITHOUT_SUGGESTION', `${sqlName(from)} cannot be cast to ${sqlName(to)}.`)
  const alwaysWorks = to.kind === 'string' || to.kind === 'binary' || sameType(from, to)
  const mayFail = from.kind === 'string' || to.kind === 'decimal' || from.kind === 'double' || from.kind === 'float'
  const keepsBytes = to.kind === 'string' && (from.kind === 'binary' || from.kind === 'string')
  return {
    type: to,
    nullable: arg.nullable || (!alwaysWorks && (orNull || mayFail)),
    evaluate,
    byteForm: keepsBytes ? { kind: 'same' } : undefined,
  }
}

function conversion(context: CastContext): Conversion | undefined {
  const { from, to, timeZone } = context
  if (from.kind === 'void' || sameType(from, to)) return (value: Value) => value
  switch (to.kind) {
    case 'string':
      return textOf(from, { timeZone, forDisplay: false })
    case 'binary':
      return from.kind === 'string' ? (text: string) => Buffer.from(text) : undefined
    case 'boolean':
      return castToBoolean(context)
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
      return castToDatetime(context)
    case 'array': {
      const element = from.kind === 'array' && inner(context, from.elementType, to.elementType)
      return element ? (elements: Tuple) => elements.map(element) : undefined
    }
    case 'map': {
      const key = from.kind === 'map' && inner(context, from.keyType, to.keyType)
      const value = from.kind === 'map' && inner(context, from.valueType, to.valueType)
      return key && value ? (map: MapValue) => ({ keys: map.keys.map(key), values: map.values.map(value) }) : undefined
    }
    case 'struct':
      return from.kind === 'struct' ? castStruct(context, from, to) : undefined
    default:
      return castToNumber(context)
  }
}

function inner(context: CastContext, from: DataType, to: DataType): ((value: Value) => Value) | undefined {
  const convert = conversion({ ...context, from, to })
  return convert && ((value) => (value === null ? null : convert(value as never)))
}

function castStruct(context: CastContext, from: StructType, to: StructType): Conversion | undefined {
  if (from.fields.length !== to.fields.length) return undefined
  const fields = from.fields.map((field, i) => inner(context, field.dataType, to.fields[i]!.dataType))
  if (!fields.every((field) => field !== undefined)) return undefined
  return (values: Tuple) => fields.map((field, i) => field(values[i]!))
}

function castToBoolean(context: CastContext): Conversion | undefined {
  switch (context.from.kind) {
    case 'string':
      return (text: string) => BOOLEAN_WORDS.get(text.trim().toLowerCase()) ?? invalidInput(context, text)
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
    case 'float':
    case 'double':
    case 'decimal':
      return (value: number | bigint) => Number(value) !== 0
    default:
      return undefined
  }
}

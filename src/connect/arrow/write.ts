import * as arrow from '@uwdata/flechette'
import type { DataType, StructType } from '../../types/data-type.js'
import type { Long } from '../../types/long.js'
import type { MapValue, Tuple, Value } from '../../types/value.js'

type Buffers = Pick<ConstructorParameters<typeof arrow.Batch>[0], 'type' | 'values' | 'offsets' | 'children'>

/** Rows as an Arrow stream. The buffers are filled here, because the library's builders round times to milliseconds. */
export function writeArrow(schema: StructType, rows: readonly Tuple[]): Uint8Array {
  const { type, children } = batchOf(schema, rows)
  const columns = children!.map((batch) => new arrow.Column([batch]))
  return arrow.tableToIPC(new arrow.Table({ fields: (type as arrow.StructType).children }, columns), {})!
}

function batchOf(type: DataType, values: readonly Value[]): arrow.Batch<unknown> {
  return new arrow.Batch({
    length: values.length,
    nullCount: values.filter((value) => value === null).length,
    validity: bitsOf(values.map((value) => value !== null)),
    ...buffersOf(type, values),
  })
}

function buffersOf(type: DataType, values: readonly Value[]): Buffers {
  const numbers = values as readonly number[]
  const longs = () => BigInt64Array.from(values, (value) => BigInt((value as Long | null) ?? 0))
  switch (type.kind) {
    case 'void':
      return { type: arrow.nullType() }
    case 'boolean':
      return { type: arrow.bool(), values: bitsOf(values) }
    case 'tinyint':
      return { type: arrow.int8(), values: Int8Array.from(numbers) }
    case 'smallint':
      return { type: arrow.int16(), values: Int16Array.from(numbers) }
    case 'int':
      return { type: arrow.int32(), values: Int32Array.from(numbers) }
    case 'bigint':
      return { type: arrow.int64(), values: longs() }
    case 'float':
      return { type: arrow.float32(), values: Float32Array.from(numbers) }
    case 'double':
      return { type: arrow.float64(), values: Float64Array.from(numbers) }
    case 'date':
      return { type: arrow.dateDay(), values: Int32Array.from(numbers) }
    case 'timestamp':
    case 'timestamp_ntz': {
      const zone = type.kind === 'timestamp' ? 'UTC' : null
      return { type: arrow.timestamp(arrow.TimeUnit.MICROSECOND, zone), values: longs() }
    }
    case 'dayTime':
      return { type: arrow.duration(arrow.TimeUnit.MICROSECOND), values: longs() }
    case 'yearMonth':
      return { type: arrow.interval(arrow.IntervalUnit.YEAR_MONTH), values: Int32Array.from(numbers) }
    case 'interval': {
      const words = (values as readonly (readonly Long[] | null)[]).flatMap((value) => {
        const [months = 0n, days = 0n, micros = 0n] = value?.map(BigInt) ?? []
        return [(days << 32n) | BigInt.asUintN(32, months), micros * 1000n]
      })
      return { type: arrow.interval(arrow.IntervalUnit.MONTH_DAY_NANO), values: BigInt64Array.from(words) }
    }
    case 'decimal': {
      const words = values.flatMap((value) => [0n, 64n].map((shift) => BigInt((value as Long | null) ?? 0) >> shift))
      return { type: arrow.decimal128(type.precision, type.scale), values: BigInt64Array.from(words) }
    }
    case 'string':
    case 'binary': {
      const parts = values.map((value) => Buffer.from((value ?? '') as string))
      const arrowType = type.kind === 'string' ? arrow.utf8() : arrow.binary()
      return { type: arrowType, offsets: offsetsOf(parts), values: Buffer.concat(parts) }
    }
    case 'array': {
      const lists = values.map((value) => (value ?? []) as Tuple)
      const elements = batchOf(type.elementType, flatten(lists))
      const element = arrow.field('element', elements.type, type.containsNull)
      return { type: arrow.list(element), offsets: offsetsOf(lists), children: [elements] }
    }
    case 'map': {
      const maps = values.map((value) => (value ?? { keys: [], values: [] }) as MapValue)
      const [keyLists, valueLists] = [maps.map((map) => map.keys), maps.map((map) => map.values)]
      const [keys, items] = [batchOf(type.keyType, flatten(keyLists)), batchOf(type.valueType, flatten(valueLists))]
      const mapType = arrow.map(keys.type, arrow.field('value', items.type, type.valueContainsNull))
      const shape = { length: keys.length, nullCount: 0, validity: new Uint8Array(), type: mapType.children[0].type }
      const entries = new arrow.Batch({ ...shape, children: [keys, items] })
      return { type: mapType, offsets: offsetsOf(keyLists), children: [entries] }
    }
    case 'struct': {
      const column = (i: number) => values.map((value) => (value as Tuple | null)?.[i] ?? null)
      const children = type.fields.map(({ dataType }, i) => batchOf(dataType, column(i)))
      const fields = type.fields.map(({ name, nullable }, i) => arrow.field(name, children[i]!.type, nullable))
      return { type: arrow.struct(fields), children }
    }
  }
}

const flatten = (lists: readonly Tuple[]) => (lists as readonly unknown[]).flat() as Value[]

function bitsOf(flags: readonly unknown[]): Uint8Array {
  const bits = new Uint8Array(Math.ceil(flags.length / 8))
  for (const [i, flag] of flags.entries()) if (flag) bits[i >> 3]! |= 1 << (i & 7)
  return bits
}

function offsetsOf(parts: readonly ArrayLike<unknown>[]): Int32Array {
  const offsets = new Int32Array(parts.length + 1)
  for (const [i, { length }] of parts.entries()) offsets[i + 1] = offsets[i]! + length
  return offsets
}

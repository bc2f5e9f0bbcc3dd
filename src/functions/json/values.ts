import type { DataType, StructType } from '../../types/data-type.js'
import type { Value } from '../../types/value.js'
import { FieldIndex } from './field-index.js'
import type { JsonKind, JsonReader } from './reader.js'
import { type ScalarContext, scalarReader } from './scalars.js'

/** Moves past the next value. If it does not fit the type, notes the problem in the reader and gives undefined. */
export type ReadValue<Result = Value> = (reader: JsonReader) => Result | null | undefined

/** A field to read from an object, and the position in the result that takes it. */
export interface WantedField<Cell> {
  readonly name: string
  readonly position: number
  readonly read: ReadValue<Cell>
}

/** `field` names the value in messages. */
export function valueReader(type: DataType, context: ScalarContext, field?: string): ReadValue {
  switch (type.kind) {
    case 'struct':
      return ofKind('object', type, field, objectReader(type.fields.length, allFields(type, context)))
    case 'array':
      return ofKind('array', type, field, elementsReader(valueReader(type.elementType, context, field)))
    case 'map':
      return ofKind('object', type, field, entriesReader(valueReader(type.valueType, context, field)))
    default: {
      const read = scalarReader(type, context)
      return (reader) => {
        const kind = reader.kind()
        if (kind === 'null') return reader.null()
        const start = reader.at
        const value = read(reader, kind)
        if (value !== undefined) return value
        reader.at = start
        return mismatch(reader, type, field)
      }
    }
  }
}

export function allFields({ fields }: StructType, context: ScalarContext): WantedField<Value>[] {
  return fields.map(({ name, dataType }, position) => ({ name, position, read: valueReader(dataType, context, name) }))
}

/** Reads the object that starts here. A field that does not fit is null, and the others keep their values. */
export function objectReader<Cell>(width: number, wanted: readonly WantedField<Cell>[]) {
  const index = new FieldIndex(wanted.map(({ name }, i) => [name, i]))
  const nulls: (Cell | null)[] = Array.from({ length: width }, () => null)
  return (reader: JsonReader): (Cell | null)[] => {
    const row = nulls.slice()
    for (let more = reader.firstField(); more; more = reader.nextField()) {
      const found = index.find(reader)
      if (found < 0) reader.skip()
      else {
        const { position, read } = wanted[found]!
        const value = read(reader)
        if (value !== undefined) row[position] = value
      }
    }
    return row
  }
}

/** Skips a value that does not fit `type`. */
export function mismatch(reader: JsonReader, type: DataType, field?: string): undefined {
  const isString = reader.kind() === 'string'
  const start = reader.at
  reader.skip()
  if (reader.problem) return undefined
  const written = reader.bytes.toString('utf8', start, Math.min(reader.at, start + 200))
  const isQuotedScalar = isString && !['date', 'timestamp', 'timestamp_ntz'].includes(type.kind)
  reader.problem = { kind: 'value', type, field, text: isString && !isQuotedScalar ? reader.text() : written }
  return undefined
}

function ofKind(expected: JsonKind, type: DataType, field: string | undefined, read: ReadValue): ReadValue {
  return (reader) => {
    const kind = reader.kind()
    return kind === expected ? read(reader) : kind === 'null' ? reader.null() : mismatch(reader, type, field)
  }
}

// As in Spark, one element or entry that does not fit spoils its whole array or map.

function elementsReader(readElement: ReadValue): ReadValue {
  return (reader) => {
    const elements: (Value | undefined)[] = []
    for (let more = reader.firstElement(); more; more = reader.nextElement()) elements.push(readElement(reader))
    return elements.includes(undefined) ? undefined : (elements as Value[])
  }
}

function entriesReader(readValue: ReadValue): ReadValue {
  return (reader) => {
    const entries = new Map<string, Value | undefined>()
    for (let more = reader.firstField(); more; more = reader.nextField()) entries.set(reader.text(), readValue(reader))
    const values = [...entries.values()]
    return values.includes(undefined) ? undefined : { keys: [...entries.keys()], values: values as Value[] }
  }
}

import { type ArrayType, INT, StructField } from '../types/data-type.js'
import type { MapValue, Tuple } from '../types/value.js'
import { type GeneratorFunction, generator } from './definition.js'
import { column } from './parameters.js'

function exploding(name: string, withPosition: boolean, outer: boolean): GeneratorFunction {
  const positionColumn = withPosition ? [new StructField('pos', INT, false)] : []
  const numbered = (rows: Tuple[]) => (withPosition ? rows.map((row, position) => [position, ...row]) : rows)
  return generator({
    name,
    summary: `A row for each element of an array or entry of a map${withPosition ? ', with its position' : ''}${
      outer ? '; one row of NULLs if there is none' : ''
    }.`,
    parameters: [column('collection', ['array', 'map'])],
    bind([collection]) {
      const { type } = collection!
      if (type.kind === 'map') {
        const entry = [
          new StructField('key', type.keyType, false),
          new StructField('value', type.valueType, type.valueContainsNull),
        ]
        const rows = (map: MapValue | null) => numbered(map?.keys.map((key, i) => [key, map.values[i]!]) ?? [])
        return { columns: [...positionColumn, ...entry], rows, outer }
      }
      const { elementType, containsNull } = type as ArrayType
      return {
        columns: [...positionColumn, new StructField('col', elementType, containsNull)],
        rows: (elements: Tuple | null) => numbered(elements?.map((element) => [element]) ?? []),
        elements: withPosition ? 'withPosition' : 'plain',
        outer,
      }
    },
  })
}

export const generatorFunctions = [
  exploding('explode', false, false),
  exploding('explode_outer', false, true),
  exploding('posexplode', true, false),
  exploding('posexplode_outer', true, true),
]

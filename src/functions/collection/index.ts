import { MillraceError } from '../../common/errors.js'
import { ArrayType, INT, type MapType, StructField, StructType } from '../../types/data-type.js'
import type { MapValue, Tuple, Value } from '../../types/value.js'
import { type ScalarBinding, scalar } from '../definition.js'
import { column } from '../parameters.js'
import { equalityOf } from '../predicates.js'
import { requireCommonType } from '../type-checks.js'

function bindArrayItem({ elementType }: ArrayType, ansi: boolean): ScalarBinding {
  function evaluate(elements: Tuple, index: number): Value {
    if (index >= 0 && index < elements.length) return elements[index]!
    if (!ansi) return null
    throw new MillraceError(
      'INVALID_ARRAY_INDEX',
      `Index ${index} is outside an array of ${elements.length} elements. Use get(array, index) to get NULL instead.`,
    )
  }
  return { type: elementType, argumentTypes: [undefined, INT], nullable: true, evaluate }
}

function bindMapItem({ keyType, valueType }: MapType): ScalarBinding {
  const equal = equalityOf(keyType)
  const evaluate = (map: MapValue, key: Value) => map.values[map.keys.findIndex((each) => equal(each, key))] ?? null
  return { type: valueType, argumentTypes: [undefined, keyType], nullable: true, evaluate }
}

export const collectionFunctions = [
  scalar({
    name: '[]',
    summary: 'The element of an array at an index from 0, or the value of a map for a key.',
    parameters: [column('collection', ['array', 'map']), column('key')],
    sqlOnly: true,
    display: ([collection, key]) => `${collection}[${key}]`,
    bind([collection], { ansi }) {
      const { type } = collection!
      return type.kind === 'array' ? bindArrayItem(type, ansi) : bindMapItem(type as MapType)
    },
  }),
  scalar({
    name: 'get',
    summary: 'The element of an array at an index from 0, or NULL if there is none.',
    parameters: [column('array', 'array'), column('index', INT)],
    bind: ([array]) => bindArrayItem(array!.type as ArrayType, false),
  }),
  scalar({
    name: 'array',
    summary: 'An array of the arguments.',
    parameters: [column('elements', 'any', { repeated: true, optional: true })],
    bind(args, settings) {
      const element = requireCommonType(args, settings)
      const type = new ArrayType(
        element,
        args.some((arg) => arg.nullable),
      )
      const evaluate = (...elements: Value[]) => elements
      return { type, argumentTypes: args.map(() => element), acceptsNull: true, nullable: false, evaluate }
    },
  }),
  scalar({
    name: 'struct',
    summary: 'A struct of the arguments, whose fields take their names.',
    parameters: [column('fields', 'any', { repeated: true, optional: true })],
    bind: (args) => ({
      type: new StructType(args.map((arg, i) => new StructField(arg.name ?? `col${i + 1}`, arg.type, arg.nullable))),
      acceptsNull: true,
      nullable: false,
      evaluate: (...fields: Value[]) => fields,
    }),
  }),
  scalar({
    name: 'size',
    aliases: ['cardinality'],
    summary: 'The number of elements in an array or entries in a map.',
    parameters: [column('collection', ['array', 'map'])],
    returns: INT,
    bind: (_, { ansi }) => ({
      type: INT,
      acceptsNull: !ansi,
      evaluate: (collection: Tuple | MapValue | null) =>
        collection === null ? -1 : ('length' in collection ? collection : collection.keys).length,
    }),
  }),
]

import { MillraceError } from '../../common/errors.js'
import { ArrayType, BOOLEAN, type DataType, INT, MapType } from '../../types/data-type.js'
import { comparatorOf } from '../../types/ordering.js'
import { sameType, sqlName } from '../../types/type-traits.js'
import type { MapValue, Tuple, Value } from '../../types/value.js'
import { commonType } from '../../types/widen.js'
import { type Argument, type ScalarFunction, scalar } from '../definition.js'
import { column, lambda } from '../parameters.js'
import { requireOrderable, requireSimilarType, unexpectedType } from '../type-checks.js'
import { keyerOf } from '../value-key.js'
import { ARRAY, arrayOf, MAP, mapBuilder, mapOf } from './shapes.js'

/** The name of a column shows the lambdas that Spark puts in for missing ones. */
const shown = (lambda: string) => `lambdafunction(${lambda.replaceAll('_', 'namedlambdavariable()')})`
const SHOWN_IDENTITY = shown('_, _')
const SHOWN_COMPARATOR = shown(
  '(IF(((_ IS NULL) AND (_ IS NULL)), 0, (IF((_ IS NULL), 1, (IF((_ IS NULL), -1, (IF((_ < _), -1, (IF((_ > _), 1, 0)))))))))), _, _',
)

type Lambda = (...args: Value[]) => Value

const nullable = (type: DataType): Argument => ({ type, nullable: true })
const elementOf = (array: Argument | undefined): Argument => ({
  type: arrayOf(array).elementType,
  nullable: arrayOf(array).containsNull,
})

const OF_ELEMENT = lambda('f', ([array]) => [elementOf(array)])
const WITH_INDEX = lambda('f', ([array], declared) =>
  declared === 2 ? [elementOf(array), { type: INT, nullable: false }] : [elementOf(array)],
)
const OF_ENTRY = lambda('f', ([map]) => [
  { type: mapOf(map).keyType, nullable: false },
  { type: mapOf(map).valueType, nullable: mapOf(map).valueContainsNull },
])

/** Checks what a lambda gives, and returns the casts for a call in which it is the second argument. */
function giving(type: DataType, f: Argument): (DataType | undefined)[] {
  if (f.type.kind === 'void' || sameType(f.type, type)) return [undefined, type]
  throw unexpectedType("the lambda's result", sqlName(type), f)
}

/** `decisive` settles the result at once: true for `exists`, false for `forall`. */
function quantifier(name: string, summary: string, decisive: boolean): ScalarFunction {
  function evaluate(elements: Tuple, test: Lambda): boolean | null {
    let result: boolean | null = !decisive
    for (const element of elements) {
      const answer = test(element)
      if (answer === decisive) return decisive
      if (answer === null) result = null
    }
    return result
  }
  return scalar({
    name,
    summary,
    parameters: [ARRAY, OF_ELEMENT],
    returns: BOOLEAN,
    bind: ([, f]) => ({ type: BOOLEAN, argumentTypes: giving(BOOLEAN, f!), evaluate }),
  })
}

function sortBy(elements: Tuple, compare: Lambda): Tuple {
  return elements.toSorted((a, b) => {
    const order = compare(a, b)
    if (order !== null) return order as number
    throw new MillraceError(
      'COMPARATOR_RETURNS_NULL',
      'The comparator gave NULL. It must give a negative number, zero or a positive one, also for NULL elements.',
    )
  })
}

const mapEntries = ({ keys, values }: MapValue, f: Lambda) => keys.map((key, i) => f(key, values[i]!))

export const lambdaFunctions = [
  quantifier('exists', 'Whether the condition holds for some element.', true),
  quantifier('forall', 'Whether the condition holds for every element.', false),
  scalar({
    name: 'transform',
    summary: 'The results of a lambda of each element, and optionally of its index from 0.',
    parameters: [ARRAY, WITH_INDEX],
    bind: ([array, f]) => ({
      type: new ArrayType(f!.type, f!.nullable),
      nullable: array!.nullable,
      evaluate: (elements: Tuple, each: Lambda) => elements.map(each),
    }),
  }),
  scalar({
    name: 'filter',
    summary: 'The elements for which a lambda of the element, and optionally of its index from 0, is true.',
    parameters: [ARRAY, WITH_INDEX],
    bind: ([array, f]) => ({
      type: array!.type,
      argumentTypes: giving(BOOLEAN, f!),
      nullable: array!.nullable,
      evaluate: (elements: Tuple, test: Lambda) => elements.filter(test),
    }),
  }),
  scalar({
    name: 'aggregate',
    aliases: ['reduce'],
    summary: 'Folds the elements into one value with `merge(value, element)`, and passes it through `finish`.',
    parameters: [
      ARRAY,
      column('initialValue'),
      lambda('merge', ([array, start]) => [nullable(start!.type), elementOf(array)]),
      lambda('finish', ([, start]) => [nullable(start!.type)], { optional: true }),
    ],
    display: ([array, start, merge, finish = SHOWN_IDENTITY], called = 'aggregate') =>
      `${called}(${array}, ${start}, ${merge}, ${finish})`,
    bind([, start, merge, finish]) {
      giving(start!.type, merge!)
      function evaluate(elements: Tuple | null, initial: Value, step: Lambda, last?: Lambda): Value {
        if (elements === null) return null
        const result = elements.reduce<Value>((held, element) => step(held, element), initial)
        return last ? last(result) : result
      }
      return { type: (finish ?? start)!.type, acceptsNull: true, nullable: true, evaluate }
    },
  }),
  scalar({
    name: 'array_sort',
    summary: 'The array in ascending order with NULLs last, or in the order of a comparator that gives -1, 0 or 1.',
    parameters: [ARRAY, lambda('comparator', ([array]) => [elementOf(array), elementOf(array)], { optional: true })],
    display: ([array, comparator = SHOWN_COMPARATOR]) => `array_sort(${array}, ${comparator})`,
    bind([array, comparator]) {
      const { type, nullable } = array!
      if (comparator) return { type, nullable, argumentTypes: giving(INT, comparator), evaluate: sortBy }
      const compare = comparatorOf(requireOrderable(arrayOf(array).elementType))
      const nullsLast = (a: Value, b: Value) =>
        a === null || b === null ? Number(a === null) - Number(b === null) : compare(a, b)
      return { type, evaluate: (elements: Tuple) => elements.toSorted(nullsLast) }
    },
  }),
  scalar({
    name: 'zip_with',
    summary: 'The results of a lambda of the two elements at each position. The shorter array gives NULLs.',
    parameters: [
      column('left', 'array'),
      column('right', 'array'),
      lambda('f', (arrays) => arrays.map((each) => nullable(arrayOf(each).elementType))),
    ],
    bind: ([a, b, f]) => ({
      type: new ArrayType(f!.type, f!.nullable),
      nullable: a!.nullable || b!.nullable,
      evaluate: (left: Tuple, right: Tuple, combine: Lambda) =>
        Array.from({ length: Math.max(left.length, right.length) }, (_, i) =>
          combine(left[i] ?? null, right[i] ?? null),
        ),
    }),
  }),
  scalar({
    name: 'map_filter',
    summary: 'The entries for which a lambda of the key and value is true.',
    parameters: [MAP, OF_ENTRY],
    bind: ([map, f]) => ({
      type: map!.type,
      argumentTypes: giving(BOOLEAN, f!),
      nullable: map!.nullable,
      evaluate(entries: MapValue, test: Lambda) {
        const kept = mapEntries(entries, test)
        return { keys: entries.keys.filter((_, i) => kept[i]), values: entries.values.filter((_, i) => kept[i]) }
      },
    }),
  }),
  scalar({
    name: 'transform_keys',
    summary: 'The map with each key replaced by a lambda of the key and value.',
    parameters: [MAP, OF_ENTRY],
    bind([map, f], settings) {
      const build = mapBuilder(f!.type, settings)
      const type = new MapType(f!.type, mapOf(map).valueType, mapOf(map).valueContainsNull)
      return {
        type,
        nullable: map!.nullable,
        evaluate: (entries: MapValue, each: Lambda) => build(mapEntries(entries, each), entries.values),
      }
    },
  }),
  scalar({
    name: 'transform_values',
    summary: 'The map with each value replaced by a lambda of the key and value.',
    parameters: [MAP, OF_ENTRY],
    bind: ([map, f]) => ({
      type: new MapType(mapOf(map).keyType, f!.type, f!.nullable),
      nullable: map!.nullable,
      evaluate: (entries: MapValue, each: Lambda) => ({ keys: entries.keys, values: mapEntries(entries, each) }),
    }),
  }),
  scalar({
    name: 'map_zip_with',
    summary: 'A map with the keys of both maps, and for each a lambda of the key and its two values.',
    parameters: [
      column('left', 'map'),
      column('right', 'map'),
      lambda('f', (maps) => {
        const keyTypes = maps.map((each) => mapOf(each).keyType)
        return [
          { type: commonType(keyTypes, true) ?? keyTypes[0]!, nullable: false },
          ...maps.map((each) => nullable(mapOf(each).valueType)),
        ]
      }),
    ],
    bind([a, b, f], settings) {
      const maps = [mapOf(a), mapOf(b)]
      const keyType = requireSimilarType(
        maps.map((each) => each.keyType),
        { ...settings, ansi: true },
        'MAP_ZIP_WITH_DIFF_TYPES',
      )
      const keyOf = keyerOf(keyType)
      function evaluate(left: MapValue, right: MapValue, combine: Lambda): MapValue {
        const rows = new Map(left.keys.map((key, i) => [keyOf(key), [key, left.values[i]!, null]]))
        for (const [i, key] of right.keys.entries())
          rows.set(keyOf(key), [key, rows.get(keyOf(key))?.[1] ?? null, right.values[i]!])
        return {
          keys: Array.from(rows.values(), ([key]) => key!),
          values: Array.from(rows.values(), (row) => combine(...row)),
        }
      }
      const argumentTypes = maps.map((each) => new MapType(keyType, each.valueType))
      return {
        type: new MapType(keyType, f!.type, f!.nullable),
        argumentTypes,
        nullable: a!.nullable || b!.nullable,
        evaluate,
      }
    },
  }),
]

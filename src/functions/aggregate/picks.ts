import { ArrayType, BOOLEAN } from '../../types/data-type.js'
import { detach } from '../../types/detach.js'
import { comparatorOf } from '../../types/ordering.js'
import { isDatetime, isFloating, isIntegral } from '../../types/type-traits.js'
import type { Tuple, Value } from '../../types/value.js'
import { type AggregateFunction, aggregate } from '../definition.js'
import { column, constant } from '../parameters.js'
import { FoldAccumulator, NumberFold } from './accumulators.js'

function extreme(name: string, summary: string, sign: 1 | -1): AggregateFunction {
  return aggregate({
    name,
    summary,
    parameters: [column('value', 'orderable')],
    bind([value]) {
      const { type } = value!
      const compare = comparatorOf(type)
      const beats = (next: Value, held: Value) => sign * compare(next, held) > 0
      const keep = (held: Value, next: Value) =>
        next !== null && (held === null || beats(next, held)) ? detach(next) : held
      const create = () =>
        isIntegral(type) || isFloating(type) || isDatetime(type)
          ? new NumberFold((held, next) => (beats(next, held) ? next : held))
          : new FoldAccumulator<Value>({ initial: () => null, add: keep, merge: keep, result: (held) => held })
      return { type, nullable: true, stateType: type, create }
    },
  })
}

/** The state is an array of the one value picked so far, or of none. */
function positional(name: 'first' | 'last'): AggregateFunction {
  const pick = (held: Tuple, next: Tuple) =>
    next.length > 0 && (name === 'last' || held.length === 0) ? detach(next) : held
  return aggregate({
    name,
    aliases: [`${name}_value`],
    summary: `The ${name} value in input order.`,
    parameters: [column('value'), constant('ignoreNulls', BOOLEAN, { optional: true })],
    display: ([value]) => `${name}(${value})`,
    bind: ([value, ignoreNulls]) => ({
      type: value!.type,
      nullable: true,
      stateType: new ArrayType(value!.type),
      acceptsNull: !ignoreNulls?.constant?.value,
      create: () =>
        new FoldAccumulator<Tuple>({
          initial: () => [],
          add: (held, next: Value) => pick(held, [next]),
          merge: pick,
          result: (held) => held[0] ?? null,
        }),
    }),
  })
}

export const pickFunctions = [
  extreme('min', 'The least value.', -1),
  extreme('max', 'The greatest value.', 1),
  positional('first'),
  positional('last'),
]

import { BOOLEAN, INT } from '../../types/data-type.js'
import type { Long } from '../../types/long.js'
import { and, or, xor } from '../bitwise.js'
import { type AggregateFunction, aggregate } from '../definition.js'
import { column } from '../parameters.js'
import { NumberFold } from './accumulators.js'

type Combine = (a: Long, b: Long) => Long

function ofBits(operator: string, combine: Combine): AggregateFunction {
  return aggregate({
    name: `bit_${operator}`,
    summary: `The bitwise ${operator.toUpperCase()} of the values.`,
    parameters: [column('value', 'integral')],
    bind: ([value]) => ({
      type: value!.type,
      nullable: true,
      stateType: value!.type,
      create: () => new NumberFold(combine),
    }),
  })
}

function ofConditions(name: string, aliases: string[], summary: string, combine: Combine): AggregateFunction {
  return aggregate({
    name,
    aliases,
    summary,
    parameters: [column('condition', BOOLEAN)],
    returns: BOOLEAN,
    bind: () => ({
      type: BOOLEAN,
      argumentTypes: [INT],
      nullable: true,
      stateType: INT,
      create: () => new NumberFold(combine, (bit) => bit === 1),
    }),
  })
}

export const bitFunctions = [
  ofBits('and', and),
  ofBits('or', or),
  ofBits('xor', xor),
  ofConditions('bool_and', ['every'], 'Whether all the values are true.', and),
  ofConditions('bool_or', ['any', 'some'], 'Whether any value is true.', or),
]

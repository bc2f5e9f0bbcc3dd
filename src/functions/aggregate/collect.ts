import { ByteWriter } from '../../types/bytes.js'
import { keyCodecOf } from '../../types/codec.js'
import { ArrayType, type DataType } from '../../types/data-type.js'
import { detach } from '../../types/detach.js'
import type { Tuple, Value } from '../../types/value.js'
import { type AggregateFunction, aggregate } from '../definition.js'
import { column } from '../parameters.js'
import { type Fold, FoldAccumulator } from './accumulators.js'

function listFold(): Fold<Value[]> {
  const add = (list: Value[], value: Value) => {
    list.push(detach(value))
    return list
  }
  return { initial: () => [], add, merge: (list, saved: Tuple) => saved.reduce(add, list), result: (list) => [...list] }
}

function setFold(type: DataType): Fold<Map<string, Value>> {
  const [codec, writer] = [keyCodecOf(type), new ByteWriter()]
  const add = (set: Map<string, Value>, value: Value) => {
    writer.length = 0
    codec.write(writer, value)
    const key = writer.buffer.toString('latin1', 0, writer.length)
    return set.has(key) ? set : set.set(key, detach(value))
  }
  const values = (set: Map<string, Value>) => [...set.values()]
  return {
    initial: () => new Map(),
    add,
    merge: (set, saved: Tuple) => saved.reduce(add, set),
    save: values,
    result: values,
  }
}

function collecting<Running>(
  name: string,
  summary: string,
  fold: (type: DataType) => Fold<Running>,
): AggregateFunction {
  return aggregate({
    name,
    summary,
    parameters: [column('value')],
    bind([value]) {
      const type = new ArrayType(value!.type, false)
      return { type, nullable: false, stateType: type, create: () => new FoldAccumulator(fold(value!.type)) }
    },
  })
}

export const collectFunctions = [
  collecting('collect_list', 'An array of the values that are not NULL, in input order.', listFold),
  collecting('collect_set', 'An array of the distinct values that are not NULL.', setFold),
]

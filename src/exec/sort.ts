import type { SortOrder } from '../plan/expression.js'
import type { NodeOf } from '../plan/resolved-plan.js'
import { comparatorOf } from '../types/ordering.js'
import type { Tuple } from '../types/value.js'
import { batchesOf, collectRows } from './column-batch.js'
import type { CompileNode } from './compiler.js'

export const compileSort: CompileNode<NodeOf<'sort'>> = ({ child, orders }, columns, compiler) => {
  const input = compiler.evaluate(child, [...columns, ...orders.map((order) => order.expression)])
  const compare = rowComparator(orders, columns.length)
  return async function* (run) {
    yield* batchesOf((await collectRows(input(run))).sort(compare), columns.length)
  }
}

/** Compares rows that hold the orders' values from position `first` on. */
export function rowComparator(orders: readonly SortOrder[], first: number): (a: Tuple, b: Tuple) => number {
  const comparators = orders.map(({ expression }) => comparatorOf(expression.type))
  return (a, b) => {
    for (let i = 0; i < orders.length; i++) {
      const [x, y, order] = [a[first + i]!, b[first + i]!, orders[i]!]
      if (x === y) continue
      if (x === null || y === null) return (x === null) === order.nullsFirst ? -1 : 1
      const result = comparators[i]!(x, y)
      if (result !== 0) return order.descending ? -result : result
    }
    return 0
  }
}

import type { Attribute } from '../plan/expression.js'
import { positionOf } from '../plan/expression-tree.js'
import type { KeyedNode, KeyedStep } from '../plan/keyed-node.js'
import { type ColumnBatch, pickColumns } from './column-batch.js'
import type { Compiler } from './compiler.js'
import type { Operator, Run } from './operator.js'

export interface RunnableStep extends KeyedStep {
  /** Runs the program's function over bounded input, from empty state. The result has all the node's attributes. */
  runOnce(node: KeyedNode, input: AsyncIterable<ColumnBatch>, run: Run): AsyncIterable<ColumnBatch>
}

export function compileKeyed(node: KeyedNode, columns: readonly Attribute[], compiler: Compiler): Operator {
  const input = compiler.evaluate(node.child, node.inputs)
  return narrowed(node, columns, (run) => (node.step as RunnableStep).runOnce(node, input(run), run))
}

/** Keeps only some of the columns that the program's function gives. */
export function narrowed({ attributes }: KeyedNode, columns: readonly Attribute[], whole: Operator): Operator {
  const positions = columns.map((column) => positionOf(column, attributes))
  return async function* (run) {
    for await (const batch of whole(run)) yield pickColumns(batch, positions)
  }
}

import { positionOf } from '../plan/expression-tree.js'
import type { NodeOf } from '../plan/resolved-plan.js'
import type { CompileNode } from './compiler.js'

export const compileUnion: CompileNode<NodeOf<'union'>> = ({ children, attributes, inputs }, columns, compiler) => {
  const positions = columns.map((column) => positionOf(column, attributes))
  const operators = children.map((child, i) =>
    compiler.evaluate(
      child,
      positions.map((position) => inputs[i]![position]!),
    ),
  )
  return async function* (run) {
    for (const operator of operators) yield* operator(run)
  }
}

import { MillraceError } from '../common/errors.js'
import { positionOf } from '../plan/expression-tree.js'
import type { NodeOf } from '../plan/resolved-plan.js'
import { breathe } from './breathe.js'
import { type ColumnBatch, pickColumns } from './column-batch.js'
import type { CompileNode } from './compiler.js'
import { withRows } from './relations.js'

export const compileRecursion: CompileNode<NodeOf<'recursion'>> = (node, columns, compiler) => {
  const [anchor, step] = node.children.map((child, i) => compiler.evaluate(child, node.inputs[i]!))
  const positions = columns.map((column) => positionOf(column, node.attributes))
  return async function* (run) {
    let batches = anchor!(run)
    for (let level = 1; ; level++) {
      const found: ColumnBatch[] = []
      for await (const batch of batches) {
        if (batch.length === 0) continue
        if (level > node.maxLevels && node.maxLevels >= 0) {
          throw new MillraceError(
            'RECURSION_LEVEL_LIMIT_EXCEEDED',
            `The recursive query still gives rows after ${node.maxLevels} levels. End it with a condition, or raise MAX RECURSION LEVEL.`,
          )
        }
        found.push(batch)
        yield pickColumns(batch, positions)
      }
      if (found.length === 0) return
      await breathe()
      batches = step!(withRows(run, node.previous, found))
    }
  }
}

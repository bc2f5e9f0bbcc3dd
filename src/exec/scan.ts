import { positionOf } from '../plan/expression-tree.js'
import type { Relation } from '../plan/relation.js'
import type { NodeOf } from '../plan/resolved-plan.js'
import { breathe } from './breathe.js'
import { batchOf } from './column-batch.js'
import type { CompileNode } from './compiler.js'
import type { Run } from './operator.js'
import { collectingLoop } from './pipeline/loop.js'

export const compileScan: CompileNode<NodeOf<'scan'>> = (node, columns) => {
  const positions = columns.map((column) => positionOf(column, node.attributes))
  const relationFor = pruned(node)
  return async function* (run) {
    let started = false
    for await (const batch of run.scan(relationFor(run), positions)) {
      // Not before the first batch, so that a small input is answered in the turn it arrived in.
      if (started) await breathe()
      started = true
      run.inputFile = batch.file
      yield batch
    }
    run.inputFile = undefined
  }
}

function pruned({ relation, attributes, partitionFilter: condition }: NodeOf<'scan'>): (run: Run) => Relation {
  const { partitions } = relation
  if (!partitions || !condition) return () => relation
  const inputs = partitions.columns.map((position) => attributes[position]!)
  const filter = collectingLoop({ inputs, steps: [{ kind: 'filter', condition }], outputs: [] })
  return (run) => partitions.where((values) => filter(batchOf([values], inputs.length), run).length > 0)
}

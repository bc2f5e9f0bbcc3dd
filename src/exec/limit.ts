import { isStreaming, type NodeOf } from '../plan/resolved-plan.js'
import { sliceBatch } from './column-batch.js'
import type { CompileNode } from './compiler.js'

export const compileLimit: CompileNode<NodeOf<'limit'>> = ({ child, count }, columns, compiler) => {
  const input = compiler.evaluate(child, columns)
  return async function* (run) {
    if (count === 0 && !isStreaming(child)) return
    let wanted = count
    for await (const batch of input(run)) {
      yield batch.length > wanted ? sliceBatch(batch, 0, wanted) : batch
      wanted -= batch.length
      if (wanted <= 0) return
    }
  }
}

export const compileOffset: CompileNode<NodeOf<'offset'>> = ({ child, count }, columns, compiler) => {
  const input = compiler.evaluate(child, columns)
  return async function* (run) {
    let unwanted = count
    for await (const batch of input(run)) {
      if (unwanted < batch.length) yield unwanted > 0 ? sliceBatch(batch, unwanted, batch.length) : batch
      unwanted -= batch.length
    }
  }
}

import type { Attribute } from '../../plan/expression.js'
import { positionOf, referencesOf } from '../../plan/expression-tree.js'
import { isStreaming, type NodeOf } from '../../plan/resolved-plan.js'
import { breathe } from '../breathe.js'
import type { ColumnBatch, Vector } from '../column-batch.js'
import type { CompileNode } from '../compiler.js'
import { gather } from '../gather.js'
import { collectingLoop } from '../pipeline/loop.js'
import { Matcher, type Pairs, ROW_NUMBER } from './matcher.js'
import { RowIndex } from './row-index.js'

type Join = NodeOf<'join'>

/** The side that is held in memory. The other passes through, and keeps its order. */
export function buildSideOf({ type, children: [left, right], broadcast }: Join): 0 | 1 {
  if (type === 'semi' || type === 'anti') return 1
  if (isStreaming(left) !== isStreaming(right)) return isStreaming(left) ? 1 : 0
  return broadcast ?? (type === 'right' ? 0 : 1)
}

/** A hash join. Without keys all rows share one chain, which makes it a nested loop. */
export const compileJoin: CompileNode<Join> = (join, columns, compiler) => {
  const { type, keys, condition } = join
  const build = buildSideOf(join)
  const tested = referencesOf(condition ? [condition] : [])
  const open = (side: 0 | 1) => {
    const held = referencesOf([...columns, ...tested]).filter((each) => positionOf(each, join.sides[side]) >= 0)
    const input = compiler.evaluate(join.children[side], [...keys.map((key) => (side ? key.right : key.left)), ...held])
    return { held, input, isKept: type === 'full' || type === (side ? 'right' : 'left') }
  }
  const [built, probed] = [open(build), open(build ? 0 : 1)]
  const filter =
    condition &&
    collectingLoop({ inputs: [...tested, ROW_NUMBER], steps: [{ kind: 'filter', condition }], outputs: [ROW_NUMBER] })
  const keyColumns = keys.map(({ left, nullSafe }) => ({ type: left.type, nullSafe }))

  return async function* (run) {
    const index = new RowIndex(keyColumns, built.held.length)
    for await (const batch of built.input(run)) index.add(batch)

    const vectorsOf = (wanted: readonly Attribute[], batch: ColumnBatch | undefined, pairs: Pairs) =>
      wanted.map((column): Vector => {
        const position = positionOf(column, built.held)
        if (position >= 0) return gather({ kind: 'values', values: index.columns[position]! }, pairs.built)
        if (!batch) return { kind: 'constant', value: null }
        return gather(batch.columns[keys.length + positionOf(column, probed.held)]!, pairs.probed)
      })
    const passing = (batch: ColumnBatch, pairs: Pairs) => {
      const { length } = pairs.built
      const numbers: Vector = { kind: 'numbers', values: pairs.built.map((_, i) => i) }
      const [kept] = filter!({ length, columns: [...vectorsOf(tested, batch, pairs), numbers] }, run).columns
      return (kept as Extract<Vector, { kind: 'values' }>).values as readonly number[]
    }
    const matcher = new Matcher(index, join, probed.isKept, filter && passing)
    const result = (pairs: Pairs, batch?: ColumnBatch) => ({
      length: pairs.built.length,
      columns: vectorsOf(columns, batch, pairs),
    })

    for await (const batch of probed.input(run)) {
      for (const pairs of matcher.match(batch)) {
        if (pairs.built.length > 0) yield result(pairs, batch)
        await breathe()
      }
    }
    if (built.isKept) for (const pairs of matcher.unmatched()) yield result(pairs)
  }
}

import { enlarged } from '../../common/typed-arrays.js'
import type { Accumulator } from '../../functions/definition.js'
import type { Attribute, Expression } from '../../plan/expression.js'
import { positionOf } from '../../plan/expression-tree.js'
import type { NodeOf } from '../../plan/resolved-plan.js'
import { INT } from '../../types/data-type.js'
import type { Value } from '../../types/value.js'
import { breathe } from '../breathe.js'
import { BATCH_ROWS, type ColumnBatch, type Vector } from '../column-batch.js'
import type { Code, Operand } from '../pipeline/code.js'
import { anyNull } from '../pipeline/emit-expression.js'
import { GroupKeys } from './group-keys.js'

/** The hash table of an aggregate: keys, their accumulators, and which groups have had rows since `takeTouched`. */
export class Groups {
  readonly keys: GroupKeys
  readonly accumulators: readonly Accumulator[]
  /** What `emitUpdate` takes: the keys, then the arguments and filter of each aggregate. */
  readonly inputs: readonly Expression[]
  /** For each DISTINCT aggregate, the pairs of group and arguments that it has seen. */
  readonly #seen: readonly (GroupKeys | undefined)[]
  #isTouched = new Uint8Array(0)
  #touched = new Int32Array(0)
  #touchedCount = 0

  constructor(readonly node: Omit<NodeOf<'aggregate'>, 'child'>) {
    const calls = node.aggregates.map(({ expression }) => expression)
    this.keys = new GroupKeys(node.keys.map(({ attribute }) => attribute.type))
    this.accumulators = calls.map(({ binding }) => binding.create())
    this.#seen = calls.map(({ distinct, args }) =>
      distinct ? new GroupKeys([INT, ...args.map((arg) => arg.type)]) : undefined,
    )
    this.inputs = [
      ...node.keys.map(({ expression }) => expression),
      ...calls.flatMap(({ args, filter }) => (filter ? [...args, filter] : args)),
    ]
  }

  /** Writes the code that adds one row, given an operand for each of `inputs`. */
  emitUpdate(code: Code, operands: readonly Operand[]): void {
    const group = this.keys.emitLookup(code, operands.slice(0, this.node.keys.length))
    code.line(`${code.constant(this)}.touch(${group});`)
    this.emitAccumulate(code, group, operands.slice(this.node.keys.length))
  }

  /** Like `emitUpdate`, for a group that is known and has room, and so without operands for the keys. */
  emitAccumulate(code: Code, group: string, operands: readonly Operand[]): void {
    const rest = [...operands]
    for (const [i, { expression: call }] of this.node.aggregates.entries()) {
      const args = rest.splice(0, call.args.length)
      const passesFilter = call.filter ? `${rest.shift()!.value} === true` : 'true'
      const values = call.binding.ignoresValues ? [] : args.map((arg) => arg.value)
      const add = `${code.constant(this.accumulators[i])}.add(${[group, ...values].join(', ')});`
      code.block(`if (${passesFilter} && !${anyNull(call.binding.acceptsNull ? [] : args)})`, () => {
        const seen = this.#seen[i]
        if (!seen) return code.line(add)
        const firstNewId = code.let(`${code.constant(seen.table)}.idLimit`)
        code.line(`if (${seen.emitLookup(code, [code.operand(group), ...args])} === ${firstNewId}) ${add}`)
      })
    }
  }

  touch(group: number): void {
    this.reserve(group)
    if (this.#isTouched[group] === 1) return
    this.#isTouched[group] = 1
    this.#touched[this.#touchedCount++] = group
  }

  /** Makes sure that the accumulators have room for the group. */
  reserve(group: number): void {
    if (group >= this.#isTouched.length) this.#grow(Math.max(16, 2 * group))
  }

  /** The groups that rows have reached since the last call, in the order they were first reached. */
  takeTouched(): Int32Array {
    const touched = this.#touched.slice(0, this.#touchedCount)
    for (let i = 0; i < touched.length; i++) this.#isTouched[touched[i]!] = 0
    this.#touchedCount = 0
    return touched
  }

  all(): Int32Array {
    const { table } = this.keys
    return new Int32Array(table.idLimit).map((_, id) => id).filter((id) => table.has(id))
  }

  remove(group: number): void {
    this.keys.table.remove(group)
    for (const accumulator of this.accumulators) accumulator.clear(group)
  }

  /** An aggregate without keys has one row even for no input. */
  ensureGlobalGroup(): void {
    if (this.node.keys.length === 0) this.touch(this.keys.idOf([]))
  }

  async *results(groups: Int32Array, columns: readonly Attribute[]): AsyncIterable<ColumnBatch> {
    const offered = [...this.node.keys, ...this.node.aggregates].map(({ attribute }) => attribute)
    const positions = columns.map((column) => positionOf(column, offered))
    for (let from = 0; from < groups.length; from += BATCH_ROWS) {
      if (from > 0) await breathe()
      const ids = groups.subarray(from, from + BATCH_ROWS)
      const keys = this.keys.vectorsOf(ids)
      const vectorAt = (position: number) =>
        keys[position] ?? resultsOf(this.accumulators[position - keys.length]!, ids)
      yield { length: ids.length, columns: positions.map(vectorAt) }
    }
  }

  #grow(capacity: number): void {
    this.#isTouched = enlarged(this.#isTouched, capacity)
    this.#touched = enlarged(this.#touched, capacity)
    for (const accumulator of this.accumulators) accumulator.grow(capacity)
  }
}

function resultsOf(accumulator: Accumulator, groups: Int32Array): Vector {
  const values: Value[] = []
  for (let i = 0; i < groups.length; i++) values.push(accumulator.result(groups[i]!))
  return { kind: 'values', values }
}

import { valueAt } from '../../exec/column-batch.js'
import type { Compiler } from '../../exec/compiler.js'
import { takeRows } from '../../exec/deduplicate.js'
import type { Operator, Run } from '../../exec/operator.js'
import type { Terminal } from '../../exec/pipeline/loop.js'
import { isStep } from '../../exec/pipeline/steps.js'
import type { PartialTarget } from '../../exec/threads/merge.js'
import type { Attribute, Expression } from '../../plan/expression.js'
import { referencesOf } from '../../plan/expression-tree.js'
import type { ResolvedPlan } from '../../plan/resolved-plan.js'
import { timeRoleOf } from '../../plan/time-columns.js'
import { StructField, StructType } from '../../types/data-type.js'
import { jsonOf } from '../../types/json-text.js'
import type { Tuple } from '../../types/value.js'
import type { MicroBatch } from '../dataflow.js'
import { streamsOf } from '../streams.js'
import type { OperatorWatermark } from './operator-watermark.js'
import { expiryOf, isoTime } from './time.js'

type Drop = (run: Run, expiry: number, record: Tuple) => void

/** Reads a stateful operator's input without its late rows, which it counts and, if asked, makes dead letters of. */
export class LateRows {
  /** In the current batch, or between batches the last one. */
  numDropped = 0

  constructor(private readonly watermark: OperatorWatermark) {}

  /** Like the compiler's `evaluate`. No row is late if there is no `time`. */
  evaluate(
    compiler: Compiler,
    plan: ResolvedPlan,
    expressions: readonly Expression[],
    time: Expression | undefined,
  ): Operator {
    if (!time) return compiler.evaluate(plan, expressions)
    const { record, drop } = this.#dropper(plan, expressions, time)
    const input = compiler.evaluate(plan, [...expressions, time, ...record])
    const late = this
    return async function* (run) {
      late.numDropped = 0
      const { lateMicros } = late.watermark
      for await (const { length, columns } of input(run)) {
        const [times, ...recorded] = columns.slice(expressions.length)
        const onTime: number[] = []
        for (let row = 0; row < length; row++) {
          const expiry = expiryOf(valueAt(times!, row))
          if (expiry > lateMicros) onTime.push(row)
          else
            drop(
              run,
              expiry,
              recorded.map((vector) => valueAt(vector, row)),
            )
        }
        const wanted = columns.slice(0, expressions.length)
        yield onTime.length === length ? { length, columns: wanted } : takeRows(wanted, onTime)
      }
    }
  }

  /** Like the compiler's `feed`. The target must refuse the keys of late rows. */
  feed(
    compiler: Compiler,
    plan: ResolvedPlan,
    expressions: readonly Expression[],
    time: Expression | undefined,
    terminal: Terminal,
    target?: PartialTarget,
  ) {
    if (!time) return compiler.feed(plan, expressions, terminal, target)
    const { record, drop } = this.#dropper(plan, expressions, time)
    const limit = new Float64Array(1)
    const onTime: Terminal = (code, operands) => {
      const [when, ...recorded] = operands.slice(expressions.length)
      const expiry = code.let(`${code.constant(expiryOf)}(${when!.value})`)
      code.block(`if (${expiry} <= ${code.constant(limit)}[0])`, () => {
        code.line(`${code.constant(drop)}(run, ${expiry}, [${recorded.map(({ value }) => value).join(', ')}]);`)
        code.line('continue;')
      })
      terminal(code, operands.slice(0, expressions.length))
    }
    const onDropped = (rows: number) => {
      this.numDropped += rows
    }
    // A dead letter needs its row, which a partial aggregate no longer has.
    const counted = target && record.length === 0 ? { ...target, onDropped } : undefined
    const absorb = compiler.feed(plan, [...expressions, time, ...record], onTime, counted)
    return (run: Run) => {
      this.numDropped = 0
      limit[0] = this.watermark.lateMicros
      return absorb(run)
    }
  }

  /** `drop` takes the values of the columns in `record`. */
  #dropper(
    plan: ResolvedPlan,
    expressions: readonly Expression[],
    time: Expression,
  ): { record: readonly Attribute[]; drop: Drop } {
    if (timeRoleOf(time, plan).watermark?.onLate !== 'deadLetter') return { record: [], drop: () => this.numDropped++ }
    const record = sourceColumnsOf(plan) ?? referencesOf([...expressions, time])
    const asJson = jsonOf(new StructType(record.map(({ text, type }) => new StructField(text, type))))
    const streams = streamsOf(plan)
    const source = streams.map(({ description }) => description).join(', ')
    const what = time.type.kind === 'struct' ? 'window ends at' : 'event time is'
    const drop: Drop = (run, expiry, values) => {
      this.numDropped++
      const error = `The row's ${what} ${isoTime(expiry / 1000)}, and the watermark had reached ${isoTime(this.watermark.lateMicros / 1000)}. A longer delay would have kept it.`
      const batch = run as MicroBatch
      batch.deadLetter(streams[0]!, { source, offset: null, input: asJson(values), condition: 'LATE_ROW', error })
    }
    return { record, drop }
  }
}

/** The columns of the record that a row came from, if only row-by-row steps lie in between. */
function sourceColumnsOf(plan: ResolvedPlan): readonly Attribute[] | undefined {
  if (plan.kind === 'scan') return plan.attributes
  return isStep(plan) || plan.kind === 'watermark' ? sourceColumnsOf(plan.child) : undefined
}

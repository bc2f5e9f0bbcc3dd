import { UTC } from '../types/time-zone.js'
import { sqlName } from '../types/type-traits.js'
import { textOf } from '../types/value-text.js'
import type { Attribute, Definition, Expression, SortOrder } from './expression.js'
import { calleeName, childrenOf, fieldPositionOf } from './expression-tree.js'
import { type Liveness, livenessOf } from './liveness.js'
import { optimize } from './optimizer/optimize.js'
import { inputsOf, type NodeOf, type ResolvedPlan } from './resolved-plan.js'

interface Result {
  readonly plan: ResolvedPlan
  readonly output: readonly Attribute[]
}

/** The text of `explain`: the plan that runs, and with `extended` first the plan as it was written. */
export function explainQuery({ plan, output }: Result, extended = false): string {
  const physical = `== Physical Plan ==\n${printPlan({ plan: optimize(plan, output), output })}\n`
  return extended ? `== Analyzed Logical Plan ==\n${printPlan({ plan, output })}\n\n${physical}` : physical
}

/** A line for each node, above its inputs. Columns that nothing reads are left out. */
function printPlan({ plan, output }: Result): string {
  const liveness = livenessOf(plan, output)
  const linesOf = (node: ResolvedPlan): string[] => {
    const label = LABELS[node.kind](node as never, liveness)
    return label === undefined ? linesOf(inputsOf(node)[0]!) : tree(label, inputsOf(node).map(linesOf))
  }
  return tree(`Result ${list(output)}`, [linesOf(plan)]).join('\n')
}

function tree(label: string, inputs: readonly string[][]): string[] {
  const indented = inputs.flatMap((lines, i) => {
    const [first, rest] = i === inputs.length - 1 ? ['+- ', '   '] : [':- ', ':  ']
    return lines.map((line, n) => (n === 0 ? first : rest) + line)
  })
  return [label, ...indented]
}

/** Undefined for a node that does nothing for this result. */
const LABELS: {
  readonly [Kind in ResolvedPlan['kind']]: (node: NodeOf<Kind>, liveness: Liveness) => string | undefined
} = {
  scan: ({ relation, attributes, partitionFilter }, { isUsed }) =>
    `Scan ${relation.description} ${list(attributes.filter(isUsed))}${partitionFilter ? `, partitions ${print(partitionFilter)}` : ''}`,
  values: ({ rows, attributes }, { isUsed }) => `Values ${list(attributes.filter(isUsed))}, ${rows.length} rows`,
  range: ({ start, end, step }) => `Range (${start}, ${end}, step ${step})`,
  project: ({ definitions }, liveness) => ifUsed('Project', definitions, liveness),
  window: ({ functions }, liveness) => ifUsed('Window', functions, liveness),
  filter: ({ condition }) => `Filter ${print(condition)}`,
  generate: ({ call, attributes }) => `Generate ${print(call)} AS ${list(attributes)}`,
  aggregate: ({ keys, aggregates }) => `HashAggregate keys ${defined(keys)}, functions ${defined(aggregates)}`,
  sort: ({ orders, top }) => `${top === undefined ? 'Sort' : `TopK ${top}`} [${orders.map(printOrder).join(', ')}]`,
  limit: ({ count }) => `Limit ${count}`,
  offset: ({ count }) => `Offset ${count}`,
  join({ type, keys, condition, broadcast }) {
    const pairs = keys.map(({ left, right, nullSafe }) => `${print(left)} ${nullSafe ? '<=>' : '='} ${print(right)}`)
    return [
      keys.length > 0 ? `HashJoin ${type} [${pairs.join(', ')}]` : `NestedLoopJoin ${type}`,
      ...(condition ? [print(condition)] : []),
      ...(broadcast === undefined ? [] : [`broadcast ${broadcast ? 'right' : 'left'}`]),
    ].join(', ')
  },
  union: ({ attributes }, { isUsed }) => `Union ${list(attributes.filter(isUsed))}`,
  recursion: ({ attributes }) => `Recursion ${list(attributes)}`,
  subquery: ({ attribute, args }, { isUsed }) => (isUsed(attribute) ? `Subquery for each ${list(args)}` : undefined),
  watermark: ({ eventTime, rule }) => `Watermark ${eventTime.text}, delay ${rule.delay} ms`,
  deduplicate: ({ keys, withinWatermark }) => `Deduplicate${withinWatermark ? 'WithinWatermark' : ''} ${list(keys)}`,
  keyedState: ({ step, inputs }) => `KeyedState ${step.method} ${list(inputs.slice(0, step.keyCount))}`,
}

const list = (expressions: readonly Expression[]) => `[${expressions.map(print).join(', ')}]`
const printOrder = ({ expression, descending, nullsFirst }: SortOrder) =>
  `${print(expression)}${descending ? ' DESC' : ''}${nullsFirst === descending ? ` NULLS ${nullsFirst ? 'FIRST' : 'LAST'}` : ''}`

function defined(definitions: readonly Definition[]): string {
  const texts = definitions.map(({ attribute, expression }) =>
    [...new Set([print(expression), attribute.text])].join(' AS '),
  )
  return `[${texts.join(', ')}]`
}

function ifUsed(name: string, definitions: readonly Definition[], { isUsed }: Liveness): string | undefined {
  const used = definitions.filter(({ attribute }) => isUsed(attribute))
  return used.length > 0 ? `${name} ${defined(used)}` : undefined
}

/** An expression's own text is that of the query. This one shows what the optimizer has made of it. */
function print(expression: Expression): string {
  if (expression.kind === 'literal') return printLiteral(expression)
  if (expression.kind === 'lambda') return `lambda(${print(expression.body)})`
  if (expression.kind !== 'call' && expression.kind !== 'generator') return expression.text
  const args = childrenOf(expression).map(print)
  const { callee, type, text } = expression
  if (callee === 'CAST' || callee === 'TRY_CAST') return `${callee}(${args[0]} AS ${sqlName(type)})`
  if (fieldPositionOf(expression) !== undefined) return `${args[0]}${text.slice(text.lastIndexOf('.'))}`
  const name = calleeName(expression)
  return (typeof callee === 'string' ? undefined : callee.display?.(args, name)) ?? `${name}(${args.join(', ')})`
}

function printLiteral({ value, type }: Extract<Expression, { kind: 'literal' }>): string {
  const text = textOf(type, { timeZone: UTC, forDisplay: true })(value)
  return typeof value === 'string' ? `'${text}'` : text
}

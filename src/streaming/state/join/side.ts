import type { Run } from '../../../exec/operator.js'
import { Code } from '../../../exec/pipeline/code.js'
import { ExpressionEmitter } from '../../../exec/pipeline/emit-expression.js'
import type { Attribute, Expression } from '../../../plan/expression.js'
import { conjunctsOf, isDeterministic, referencesOf, sameExpression } from '../../../plan/expression-tree.js'
import { sideOf } from '../../../plan/joins.js'
import type { NodeOf } from '../../../plan/resolved-plan.js'
import { eventTimeAmong } from '../../../plan/time-columns.js'
import type { Tuple } from '../../../types/value.js'
import { isEventTime, keyBound, rangeBound, type Side, type TimeBound } from './time-bounds.js'

type Join = NodeOf<'join'>

/** Takes a row of each side, of which it reads only those that it was compiled for. */
export type RowTest = (left: Tuple, right: Tuple, run: Run) => boolean

/** What the query says of one side of a join of two streams. */
export interface JoinSide {
  /** What a held row consists of: the keys, and then the other columns that are read from here up. */
  readonly held: readonly Expression[]
  /** Rows are late by this column. */
  readonly eventTime: Attribute | undefined
  readonly bound: TimeBound | undefined
  /** Whether a row without a match is emitted. */
  readonly isOuter: boolean
}

/** As in Spark, a side without event time of its own expires only by a key. */
export function boundOf(join: Join, side: Side): TimeBound | undefined {
  const hasEventTime = join.sides[side].some((column) => isEventTime(join, column))
  return keyBound(join, side) ?? (hasEventTime ? rangeBound(join, side) : undefined)
}

export function planSide(join: Join, side: Side, output: readonly Attribute[]): JoinSide {
  const keys = join.keys.map((key) => (side === 0 ? key.left : key.right))
  const own = (expressions: readonly Expression[]) =>
    referencesOf(expressions).filter((each) => sideOf(join, each) === side)
  // In the order of the side's columns, so that reordering the result does not change what a checkpoint means.
  const read = own([...output, ...conjunctsOf(join.condition)]).map(({ id }) => id)
  const columns = referencesOf(join.sides[side]).filter(({ id }) => read.includes(id))
  return {
    held: [...keys, ...columns.filter((column) => !keys.some((key) => sameExpression(key, column)))],
    eventTime: eventTimeAmong(join.children[side], own([...keys, ...columns])),
    bound: boundOf(join, side),
    isOuter: join.type === 'full' || join.type === (side === 0 ? 'left' : 'right'),
  }
}

export function positionIn({ held }: JoinSide, expression: Expression): number {
  return held.findIndex((each) => sameExpression(each, expression))
}

/** The parts of the condition that read only `side`, or with undefined all the others. */
export function compileTest(join: Join, sides: readonly JoinSide[], side: Side | undefined): RowTest {
  const tests = conjunctsOf(join.condition).filter(
    (test) => (isDeterministic(test) ? sideOf(join, test) : undefined) === side,
  )
  const code = new Code()
  const emitter = new ExpressionEmitter(code)
  for (const column of referencesOf(tests)) {
    const from = sideOf(join, column)!
    emitter.bind(
      column,
      code.operand(code.let(`${from === 0 ? 'left' : 'right'}[${positionIn(sides[from]!, column)}]`)),
    )
  }
  for (const test of tests) code.line(`if (${emitter.emit(test).value} !== true) return false;`)
  code.line('return true;')
  return code.compile('left', 'right', 'run')
}

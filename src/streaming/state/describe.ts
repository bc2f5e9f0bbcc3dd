import { WINDOW, windowSpacing } from '../../functions/time-windows.js'
import type { Expression, Literal } from '../../plan/expression.js'
import type { ResolvedPlan } from '../../plan/resolved-plan.js'
import { timeRoleOf } from '../../plan/time-columns.js'
import { formatCalendarInterval } from '../../types/interval-text.js'

/** Expressions over a plan as a trait of a shape. A window reads the same however its durations were spelt. */
export function describeColumns(expressions: readonly Expression[], over: ResolvedPlan): string {
  return expressions.map((each) => describeColumn(each, over)).join(', ')
}

function describeColumn(expression: Expression, over: ResolvedPlan): string {
  const { window } = timeRoleOf(expression, over)
  const type = expression.type.simpleString()
  if (!window) return `${expression.text}: ${type}`
  const [time, ...durations] = window.args
  if (window.callee !== WINDOW) return `session_window(${time!.text}): ${type}`
  const { length, slide, offset } = windowSpacing(durations.map((each) => (each as Literal).value))
  return `window(${[time!.text, ...[length, slide, offset].map((micros) => formatCalendarInterval([0, 0, micros]))].join(', ')}): ${type}`
}

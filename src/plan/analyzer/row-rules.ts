import { MillraceError } from '../../common/errors.js'
import { typeMismatch } from '../../functions/type-checks.js'
import { BOOLEAN } from '../../types/data-type.js'
import { isOrderable, sqlName } from '../../types/type-traits.js'
import type { SortOrder } from '../resolved-plan.js'
import type { Syntax } from '../syntax.js'
import type { Analysis } from './analysis.js'
import type { Rules } from './analyze.js'
import { castTo } from './calls.js'
import { resolve } from './resolve.js'
import type { Analyzed } from './scope.js'
import { forbid } from './select.js'

/** The steps that choose and order rows. */
export const ROW_RULES: Rules<'filter' | 'sort' | 'limit'> = {
  filter({ child, condition }, analysis) {
    const input = analysis.analyze(child)
    const test = resolveOver(input, condition, 'a filter', analysis)
    if (test.type.kind !== 'boolean' && test.type.kind !== 'void') {
      throw typeMismatch(
        'FILTER_NOT_BOOLEAN',
        `The filter \`${test.text}\` is ${sqlName(test.type)}, not BOOLEAN. Compare it with a value.`,
      )
    }
    return {
      ...input,
      plan: { kind: 'filter', child: input.plan, condition: castTo(test, BOOLEAN, analysis.settings) },
    }
  },

  sort({ child, orders }, analysis) {
    const input = analysis.analyze(child)
    const resolved = orders.map((order) => resolveOrder(input, order, analysis))
    return { ...input, plan: { kind: 'sort', child: input.plan, orders: resolved } }
  },

  limit({ child, count }, analysis) {
    if (!Number.isInteger(count) || count < 0) {
      throw new MillraceError(
        'INVALID_LIMIT_LIKE_EXPRESSION.IS_NEGATIVE',
        `A limit must be a whole number of 0 or more, not ${count}.`,
      )
    }
    const input = analysis.analyze(child)
    return { ...input, plan: { kind: 'limit', child: input.plan, count } }
  },
}

function resolveOver(input: Analyzed, syntax: Syntax, place: string, analysis: Analysis) {
  const scope = { columns: input.columns, fallback: input.dropped }
  return forbid(resolve(syntax, scope, analysis), ['aggregate', 'generator'], place)
}

function resolveOrder(input: Analyzed, syntax: Syntax, analysis: Analysis): SortOrder {
  const order = syntax.kind === 'sortOrder' ? syntax : { child: syntax, descending: false, nullsFirst: true }
  const expression = resolveOver(input, order.child, 'a sort', analysis)
  if (!isOrderable(expression.type)) {
    throw typeMismatch(
      'INVALID_ORDERING_TYPE',
      `Rows cannot be sorted by \`${expression.text}\`, which is ${sqlName(expression.type)}.`,
    )
  }
  return { expression, descending: order.descending, nullsFirst: order.nullsFirst }
}

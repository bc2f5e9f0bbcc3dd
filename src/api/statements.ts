import { MillraceError } from '../common/errors.js'
import type { Plan } from '../plan/plan.js'
import { parseStatement } from '../sql/statements.js'
import type { SessionState } from './session-state.js'

const NO_RESULT: Plan = { kind: 'limit', child: { kind: 'values', rows: [[]] }, count: 0 }

/** Does at once what a statement changes in the session, and gives the plan of its result. */
export function runStatement(session: SessionState, text: string): Plan {
  const statement = parseStatement(text, { view: (path) => session.view(path.join('.')) })
  if (statement.kind === 'query') return statement.plan
  const { name, replace, plan } = statement
  if (!replace && session.views.has(name.toLowerCase())) {
    throw new MillraceError(
      'TEMP_TABLE_OR_VIEW_ALREADY_EXISTS',
      `There is a view \`${name}\` already. Use CREATE OR REPLACE.`,
    )
  }
  session.views.set(name.toLowerCase(), plan)
  return NO_RESULT
}

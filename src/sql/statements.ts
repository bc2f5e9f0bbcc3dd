import type { Plan } from '../plan/plan.js'
import { readQuery } from './queries.js'
import { type SqlContext, SqlReader } from './sql-reader.js'

export type Statement =
  | { readonly kind: 'query'; readonly plan: Plan }
  | { readonly kind: 'createView'; readonly name: string; readonly replace: boolean; readonly plan: Plan }

export function parseStatement(text: string, context: SqlContext): Statement {
  const reader = new SqlReader(text, context)
  const statement: Statement = reader.accept('CREATE') ? readCreate(reader) : { kind: 'query', plan: readQuery(reader) }
  while (reader.accept(';'));
  reader.expectEnd()
  return statement
}

function readCreate(reader: SqlReader): Statement {
  const replace = reader.accept('OR', 'REPLACE')
  if (!reader.choice('TEMP', 'TEMPORARY') || !reader.accept('VIEW')) {
    throw reader.unsupported('CREATE of anything but a temporary view', 'Use CREATE TEMP VIEW.')
  }
  const name = reader.name()
  const names = reader.at('(') ? reader.names() : undefined
  reader.expect('AS')
  const child = readQuery(reader)
  return { kind: 'createView', name, replace, plan: names ? { kind: 'nameColumns', child, names } : child }
}

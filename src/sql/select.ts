import type { Plan, SelectClauses } from '../plan/plan.js'
import type { Syntax } from '../plan/syntax.js'
import { readAliased, readExpression } from './expressions.js'
import { readFrom } from './relations.js'
import type { SqlReader } from './sql-reader.js'

const ONE_ROW: Plan = { kind: 'values', rows: [[]] }

/** Reads from SELECT to just before ORDER BY. FROM may also come first. */
export function readSelect(reader: SqlReader): Plan {
  const leading = reader.accept('FROM') ? readFrom(reader) : undefined
  if (leading && !reader.at('SELECT')) return leading
  reader.expect('SELECT')
  const distinct = reader.choice('DISTINCT', 'ALL') === 'DISTINCT'
  const items = reader.list(() => readAliased(reader))
  let child = leading ?? (reader.accept('FROM') ? readFrom(reader) : ONE_ROW)
  if (reader.accept('WHERE')) child = { kind: 'filter', child, condition: readExpression(reader) }
  const grouping = reader.accept('GROUP', 'BY') ? readGroupBy(reader) : {}
  const having = reader.accept('HAVING') ? readExpression(reader) : undefined
  const select: Plan = { kind: 'select', child, items, ...grouping, having }
  return distinct ? { kind: 'distinct', child: select } : select
}

/** In GROUP BY and ORDER BY, a whole number stands for a column of the result. */
export function asPosition(syntax: Syntax): Syntax {
  const isWhole = syntax.kind === 'literal' && syntax.type.kind === 'int' && syntax.value !== null
  return isWhole ? { kind: 'position', position: syntax.value as number } : syntax
}

function readGroupBy(reader: SqlReader): Pick<SelectClauses, 'groupings'> {
  return { groupings: reader.list(() => asPosition(readExpression(reader))) }
}

import type { JoinType, Plan, PlanOf } from '../plan/plan.js'
import { readExpression } from './expressions.js'
import { readTable } from './relations.js'
import type { SqlReader } from './sql-reader.js'

/** The words before JOIN, with longer spellings first. */
const JOIN_TYPES = Object.entries<JoinType>({
  'LEFT SEMI': 'semi',
  'LEFT ANTI': 'anti',
  'LEFT OUTER': 'left',
  'RIGHT OUTER': 'right',
  'FULL OUTER': 'full',
  LEFT: 'left',
  RIGHT: 'right',
  FULL: 'full',
  SEMI: 'semi',
  ANTI: 'anti',
  INNER: 'inner',
  CROSS: 'inner',
})

export function atJoin(reader: SqlReader): boolean {
  return reader.at('JOIN') || reader.at('NATURAL') || JOIN_TYPES.some(([words]) => reader.at(words))
}

export function readJoin(reader: SqlReader, left: Plan): Plan {
  const natural = reader.accept('NATURAL')
  if (natural && reader.at('CROSS')) throw reader.error('A CROSS join cannot be NATURAL.', 'INCOMPATIBLE_JOIN_TYPES')
  const type = JOIN_TYPES.find(([words]) => reader.accept(...words.split(' ')))?.[1] ?? 'inner'
  reader.expect('JOIN')
  const join = readJoinedTable(reader, left, type)
  if (natural) return { ...join, using: 'natural' }
  if (reader.accept('USING')) return { ...join, using: reader.names() }
  return reader.accept('ON') ? { ...join, condition: readExpression(reader) } : join
}

export function readJoinedTable(reader: SqlReader, left: Plan, type: JoinType): PlanOf<'join'> {
  const lateral = reader.accept('LATERAL')
  return { kind: 'join', type, left, right: readTable(reader), lateral }
}

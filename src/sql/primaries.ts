import { call, type Syntax } from '../plan/syntax.js'
import { readType } from '../types/ddl.js'
import { readAliased, readExpression } from './expressions.js'
import { readLiteral } from './literals.js'
import type { SqlReader } from './sql-reader.js'

/** Reads an expression that has no operator outside parentheses. */
export function readPrimary(reader: SqlReader): Syntax {
  const special = readLiteral(reader) ?? readLambda(reader)
  if (special) return special
  if (reader.accept('*')) return { kind: 'star', path: [] }
  if (reader.accept('CASE')) return readCase(reader)
  if (reader.at('CAST', '(') || reader.at('TRY_CAST', '(')) return readCast(reader)
  if (reader.at('(')) {
    const items = reader.parenthesized(() => reader.list(() => readAliased(reader)))
    return items.length === 1 ? items[0]! : call('struct', ...items)
  }
  if (!reader.atName()) throw reader.unexpected('an expression')
  return reader.keyword(1) === '(' ? readCall(reader) : readColumn(reader)
}

function readColumn(reader: SqlReader): Syntax {
  const path = [reader.name()]
  while (reader.accept('.')) {
    if (reader.accept('*')) return { kind: 'star', path }
    path.push(reader.name())
  }
  return { kind: 'column', path }
}

function readCall(reader: SqlReader): Syntax {
  const name = reader.name()
  reader.expect('(')
  const distinct = reader.accept('DISTINCT')
  const args = reader.at(')')
    ? []
    : reader.list(() => (name.toLowerCase() === 'struct' ? readAliased : readExpression)(reader))
  reader.expect(')')
  if (!reader.accept('FILTER', '(', 'WHERE')) return { kind: 'call', name, args, distinct }
  const filter = readExpression(reader)
  reader.expect(')')
  return { kind: 'call', name, args, distinct, filter }
}

function readCast(reader: SqlReader): Syntax {
  const orNull = reader.next().text.toUpperCase() === 'TRY_CAST'
  return reader.parenthesized(() => {
    const child = readExpression(reader)
    reader.expect('AS')
    return { kind: 'cast', child, type: readType(reader), orNull }
  })
}

function readCase(reader: SqlReader): Syntax {
  const subject = reader.at('WHEN') ? undefined : readExpression(reader)
  const parts: Syntax[] = []
  do {
    reader.expect('WHEN')
    const test = readExpression(reader)
    reader.expect('THEN')
    parts.push(subject ? call('=', subject, test) : test, readExpression(reader))
  } while (reader.at('WHEN'))
  if (reader.accept('ELSE')) parts.push(readExpression(reader))
  reader.expect('END')
  return call('when', ...parts)
}

function readLambda(reader: SqlReader): Syntax | undefined {
  const start = reader.position
  const parameters: string[] = []
  const isList = reader.accept('(')
  while (reader.atName()) {
    parameters.push(reader.name())
    if (!isList || !reader.accept(',')) break
  }
  if (parameters.length > 0 && (isList ? reader.accept(')', '->') : reader.accept('->'))) {
    return { kind: 'lambda', parameters, body: readExpression(reader) }
  }
  reader.position = start
  return undefined
}

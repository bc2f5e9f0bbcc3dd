import { call, literal, type Syntax, type SyntaxOf } from '../plan/syntax.js'
import { BOOLEAN, STRING } from '../types/data-type.js'
import { readType } from '../types/ddl.js'
import { readPrimary } from './primaries.js'
import { SqlReader } from './sql-reader.js'

const OR = 1
const AND = 2
const NOT = 3
const PREDICATE = 4
const COMPARISON = 5
const UNARY = 12

/** How tightly each binary operator binds. All group from the left. */
const BINARY: ReadonlyMap<string, number> = new Map(
  Object.entries({
    OR,
    AND,
    '= == <=> != <> < <= > >=': COMPARISON,
    '|': 6,
    '^': 7,
    '&': 8,
    '<< >> >>>': 9,
    '+ - ||': 10,
    '* / % DIV': 11,
  }).flatMap(([operators, level]) => operators.split(' ').map((operator) => [operator, level])),
)
const PREFIX: Readonly<Record<string, string>> = { '-': 'negative', '+': 'positive', '~': '~' }
const MATCHERS: Readonly<Record<string, string>> = { LIKE: 'like', ILIKE: 'ilike', RLIKE: 'rlike', REGEXP: 'rlike' }

/** Parses the text of `expr`, `selectExpr` or `where`: an expression with an optional alias. */
export function parseExpression(text: string): Syntax {
  const reader = new SqlReader(text)
  const expression = readAliased(reader)
  reader.expectEnd()
  return expression
}

export function readAliased(reader: SqlReader): Syntax {
  const child = readExpression(reader)
  if (!reader.accept('AS') && (!reader.atName() || reader.atClause())) return child
  const names = reader.at('(') ? reader.parenthesized(() => reader.list(() => reader.name())) : [reader.name()]
  return { kind: 'alias', child, names }
}

export function readSortOrder(reader: SqlReader): SyntaxOf<'sortOrder'> {
  const child = readExpression(reader)
  const descending = reader.choice('ASC', 'DESC') === 'DESC'
  const nullsFirst = reader.accept('NULLS', 'FIRST') || (!reader.accept('NULLS', 'LAST') && !descending)
  return { kind: 'sortOrder', child, descending, nullsFirst }
}

/** Reads operators that bind more tightly than `level`. */
export function readExpression(reader: SqlReader, level = 0): Syntax {
  return reader.nested(() => {
    let left = readOperand(reader)
    for (;;) {
      const operator = reader.keyword()
      const binding = BINARY.get(operator) ?? 0
      if (binding > level) {
        reader.next()
        left = binary(operator, left, readExpression(reader, binding))
        continue
      }
      const predicate = level < PREDICATE ? readPredicate(reader, left) : undefined
      if (!predicate) return left
      left = predicate
    }
  })
}

function binary(operator: string, left: Syntax, right: Syntax): Syntax {
  if (operator === '!=' || operator === '<>') return call('not', call('=', left, right))
  return call(operator === '||' ? 'concat' : operator.toLowerCase(), left, right)
}

function readOperand(reader: SqlReader): Syntax {
  if (reader.accept('NOT') || reader.accept('!')) return call('not', readExpression(reader, NOT))
  const prefix = PREFIX[reader.keyword()]
  // A minus before a number belongs to the literal, so that -2147483648 is an INT.
  if (prefix && !(reader.at('-') && reader.peek(1).kind === 'number')) {
    reader.next()
    return call(prefix, readExpression(reader, UNARY))
  }
  let child = readPrimary(reader)
  for (;;) {
    if (reader.accept('::')) child = { kind: 'cast', child, type: readType(reader), orNull: false }
    else if (reader.accept('.')) child = { kind: 'item', child, key: literal(reader.name(), STRING) }
    else if (reader.accept('[')) {
      child = { kind: 'item', child, key: readExpression(reader) }
      reader.expect(']')
    } else return child
  }
}

function readPredicate(reader: SqlReader, value: Syntax): Syntax | undefined {
  if (reader.accept('IS')) return readIsTest(reader, value)
  const start = reader.position
  const negated = reader.accept('NOT')
  const test = readMembership(reader, value)
  if (!test) reader.position = start
  return test && negated ? call('not', test) : test
}

function readMembership(reader: SqlReader, value: Syntax): Syntax | undefined {
  if (reader.accept('IN'))
    return call('in', value, ...reader.parenthesized(() => reader.list(() => readExpression(reader))))
  if (reader.accept('BETWEEN')) {
    const low = readExpression(reader, PREDICATE)
    reader.expect('AND')
    return call('and', call('>=', value, low), call('<=', value, readExpression(reader, PREDICATE)))
  }
  const matcher = MATCHERS[reader.keyword()]
  if (!matcher) return undefined
  reader.next()
  return call(matcher, value, readExpression(reader, PREDICATE))
}

function readIsTest(reader: SqlReader, value: Syntax): Syntax {
  const negated = reader.accept('NOT')
  if (reader.accept('NULL') || reader.accept('UNKNOWN')) return call(negated ? 'isnotnull' : 'isnull', value)
  const same = (other: Syntax, wanted: boolean) =>
    wanted ? call('<=>', value, other) : call('not', call('<=>', value, other))
  if (reader.accept('TRUE')) return same(literal(true, BOOLEAN), !negated)
  if (reader.accept('FALSE')) return same(literal(false, BOOLEAN), !negated)
  if (reader.accept('DISTINCT', 'FROM')) return same(readExpression(reader, PREDICATE), negated)
  throw reader.unexpected('NULL, TRUE, FALSE or DISTINCT FROM')
}

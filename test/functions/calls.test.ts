import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as F from 'millrace/functions'
import { FAMILIES } from '../../src/functions/table.js'
import { session } from '../support/session.js'

const resultOf = async (spark, expression) => (await spark.sql(`SELECT ${expression} AS v`).collect())[0].v

test('no two functions share a name', () => {
  const names = Object.values(FAMILIES).flatMap((family) =>
    family.flatMap(({ name, aliases = [] }) => [name, ...aliases]),
  )
  assert.deepEqual(
    names.filter((name, i) => names.indexOf(name) < i),
    [],
  )
})

test('JavaScript lambdas become expressions, also inside each other', async (t) => {
  const [row] = await session(t)
    .sql('SELECT array(3, 1, 2) AS numbers')
    .select(
      F.transform('numbers', (x) => F.size(F.filter('numbers', (y) => y.lt(x)))).alias('ranks'),
      F.aggregate(
        'numbers',
        F.lit(0),
        (sum, x) => sum.plus(x),
        (sum) => sum.multiply(10),
      ).alias('total'),
      F.array_sort('numbers', (a, b) => b.minus(a)).alias('sorted'),
    )
    .collect()
  assert.deepEqual(row, { ranks: [2, 0, 1], total: 60, sorted: [3, 2, 1] })
})

test("convert_timezone takes a null source as the session's zone", async (t) => {
  const [{ v }] = await session(t, { 'spark.sql.session.timeZone': 'Asia/Tokyo' })
    .sql("SELECT TIMESTAMP_NTZ '2024-01-01 09:00:00' AS t")
    .select(F.convert_timezone(null, 'UTC', 't').cast('string').alias('v'))
    .collect()
  assert.equal(v, '2024-01-01 00:00:00')
})

test('a seed gives the same numbers in each action', async (t) => {
  const df = session(t).range(3).select(F.rand(7), F.monotonically_increasing_id())
  assert.deepEqual(await df.collect(), await df.collect())
})

test('LIKE does not backtrack', { timeout: 30_000 }, async (t) => {
  assert.equal(await resultOf(session(t), "repeat('a', 100000) LIKE concat(repeat('%a', 50), '%b')"), false)
})

for (const [expression, condition] of Object.entries({
  "repeat('ab', 2147483647)": 'EXCEED_LIMIT_LENGTH',
  "lpad('a', 2147483647)": 'EXCEED_LIMIT_LENGTH',
  "format_string('%2147483647s', 'a')": 'EXCEED_LIMIT_LENGTH',
  'array_insert(array(1), 2000000000, 1)': 'COLLECTION_SIZE_LIMIT_EXCEEDED.PARAMETER',
  'sequence(1, 2000000000)': 'COLLECTION_SIZE_LIMIT_EXCEEDED.PARAMETER',
  "'a' RLIKE repeat('(', 100000)": 'INVALID_PARAMETER_VALUE.PATTERN',
  "'a' RLIKE repeat('[', 100000)": 'INVALID_PARAMETER_VALUE.PATTERN',
  "to_date('a', repeat('[', 100000))": 'INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_PATTERN_RECOGNITION',
})) {
  test(`${expression} is refused as too large`, async (t) => {
    await assert.rejects(resultOf(session(t), expression), { condition })
  })
}

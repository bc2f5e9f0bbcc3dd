import assert from 'node:assert/strict'
import { test } from 'node:test'
import { session } from '../support/session.js'

test('toDF takes a schema, names or nothing', async (t) => {
  const sc = session(t).sparkContext
  const rows = [
    { word: 'a', n: 1 },
    { word: 'b', n: null },
  ]
  const pairs = sc.parallelize(rows.map(Object.values))
  assert.deepEqual(await pairs.toDF('word STRING, n INT').collect(), rows)
  assert.deepEqual(await pairs.toDF(['word', 'n']).collect(), rows)
  assert.deepEqual(await sc.parallelize(rows).toDF().collect(), rows)
  assert.equal((await pairs.toDF().schema()).simpleString(), 'struct<_1:string,_2:bigint>')
  assert.deepEqual(await pairs.keys().toDF('word STRING').where("word = 'b'").collect(), [{ word: 'b' }])
  assert.equal(await sc.emptyRDD().toDF('n INT').count(), 0)
  await assert.rejects(pairs.toDF('word INT, n INT').collect(), { message: /'a'/ })
})

test('with a schema, toDF computes nothing until rows are needed', async (t) => {
  const sc = session(t).sparkContext
  const calls = sc.accumulator(0)
  const frame = sc
    .parallelize([1, 2])
    .map((n) => calls.add(1) ?? [n])
    .toDF('n INT')
  await frame.schema()
  assert.equal(calls.value, 0)
  assert.equal(await frame.count(), 2)
  const failing = sc.parallelize(['{']).map(JSON.parse)
  await assert.rejects(failing.toDF('n INT').collect(), { condition: 'RDD_FUNCTION_FAILED' })
})

test("df.rdd has a bounded DataFrame's rows", async (t) => {
  const spark = session(t)
  const frame = spark.range(10_000).where('id % 2 = 0')
  assert.equal(frame.rdd, frame.rdd)
  assert.deepEqual(await frame.rdd.take(2), [{ id: 0 }, { id: 2 }])
  assert.equal(await frame.rdd.map(({ id }) => id).sum(), 24_995_000)
  assert.equal(await frame.rdd.toDF().count(), 5000)
  await assert.rejects(spark.readStream.format('rate').load().rdd.count(), { message: /writeStream/ })
})

import assert from 'node:assert/strict'
import { test } from 'node:test'
import {
  avg,
  col,
  collect_list,
  collect_set,
  count,
  desc,
  explode,
  first,
  last,
  max,
  min,
  split,
  sum,
} from 'millrace/functions'
import { MemoryStream, testStream } from 'millrace/testing'
import { session } from '../support/session.js'

function wordCounts(t) {
  const lines = new MemoryStream(session(t), 'value STRING')
  return {
    lines,
    counts: lines
      .toDF()
      .select(explode(split('value', ' ')).alias('word'))
      .groupBy('word')
      .count(),
  }
}

for (const restartBeforeEachInput of [false, true]) {
  const how = restartBeforeEachInput ? 'across restarts' : 'in one run'

  test(`complete mode writes every group, ${how}`, async (t) => {
    const { lines, counts } = wordCounts(t)
    await testStream(counts, { outputMode: 'complete' })
      .add(lines, 'b a b')
      .expectInOrder({ word: 'b', count: 2 }, { word: 'a', count: 1 })
      .add(lines, 'c a')
      .expectInOrder({ word: 'b', count: 2 }, { word: 'a', count: 2 }, { word: 'c', count: 1 })
      .run({ restartBeforeEachInput })
  })

  test(`update mode writes the groups that a batch touched, ${how}`, async (t) => {
    const { lines, counts } = wordCounts(t)
    await testStream(counts, { outputMode: 'update' })
      .add(lines, 'a b', null)
      .expect({ word: 'a', count: 1 }, { word: 'b', count: 1 })
      .add(lines, 'a  a')
      .expect({ word: 'a', count: 3 }, { word: '', count: 1 })
      .check((query) => assert.equal(query.lastProgress.stateOperators[0].numRowsTotal, 3))
      .run({ restartBeforeEachInput })
  })

  test(`every kind of accumulator keeps its state, ${how}`, async (t) => {
    const sales = new MemoryStream(session(t), 'shop STRING, floor INT, qty BIGINT, item STRING')
    const summary = sales
      .toDF()
      .groupBy('shop', 'floor')
      .agg(
        count('item'),
        sum('qty'),
        avg('floor'),
        min('qty'),
        max('item'),
        first('item'),
        last('item', true),
        collect_list('qty'),
        collect_set('item'),
      )
      .toDF('shop', 'floor', 'count', 'sum', 'avg', 'min', 'max', 'first', 'last', 'list', 'set')
    const big = 2n ** 60n
    await testStream(summary, { outputMode: 'update' })
      .add(sales, [null, 2, big, null])
      .expect({
        shop: null,
        floor: 2,
        count: 0,
        sum: big,
        avg: 2,
        min: big,
        max: null,
        first: null,
        last: null,
        list: [big],
        set: [],
      })
      .add(sales, [null, 2, -1, 'é'], [null, 2, null, 'é'], [null, 2, 3, 'z'], [null, 2, null, null])
      .expect({
        shop: null,
        floor: 2,
        count: 3,
        sum: big + 2n,
        avg: 2,
        min: -1,
        max: 'é',
        first: null,
        last: 'z',
        list: [big, -1, 3],
        set: ['é', 'z'],
      })
      .run({ restartBeforeEachInput })
  })

  test(`a complete result can be filtered, sorted and limited, ${how}`, async (t) => {
    const { lines, counts } = wordCounts(t)
    await testStream(counts.where(col('word').notEqual('the')).orderBy(desc('count'), 'word').limit(2), {
      outputMode: 'complete',
    })
      .add(lines, 'the the the c b a')
      .expectInOrder({ word: 'a', count: 1 }, { word: 'b', count: 1 })
      .add(lines, 'c')
      .expectInOrder({ word: 'c', count: 2 }, { word: 'a', count: 1 })
      .run({ restartBeforeEachInput })
  })

  test(`a limit in append mode counts the whole stream, ${how}`, async (t) => {
    const numbers = new MemoryStream(session(t), 'n INT')
    await testStream(numbers.toDF().limit(3))
      .add(numbers, 1, 2)
      .expectInOrder({ n: 1 }, { n: 2 })
      .add(numbers, 3, 4)
      .expectInOrder({ n: 3 })
      .add(numbers, 5)
      .expect()
      .run({ restartBeforeEachInput })
  })
}

import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Milliseconds, Seconds, StreamingContext } from 'millrace'
import { collectInto, DStreamTrial } from '../support/dstream.js'

const add = (a, b) => a + b
const subtract = (a, b) => a - b
const ones = (words) => words.map((word) => [word, 1])

/** Each text is a batch of one-letter words. The result has a text for each batch of the stream that `define` makes. */
async function outputOf(t, texts, define, others = []) {
  const trial = new DStreamTrial(t)
  const batches = []
  const streamOf = (ssc, all) => ssc.queueStream(all.map((text) => [...text]))
  await trial.start((ssc) => collectInto(define(streamOf(ssc, texts), streamOf(ssc, others), ssc), batches))
  await trial.tick(texts.length)
  const textOf = (record) =>
    [record]
      .flat(2)
      .map((part) => part ?? '-')
      .join('')
  return batches.map((records) => records.map(textOf).sort().join(' '))
}

const timed = async (rdd, time) => rdd.distinct().keyBy(() => time)
const STATELESS = [
  ['map', (words) => words.map((word) => word.toUpperCase()), 'A A B||C'],
  ['flatMap', (words) => words.flatMap((word) => (word === 'a' ? [] : [word, word])), 'b b||c c'],
  ['filter', (words) => words.filter((word) => word !== 'a'), 'b||c'],
  ['glom', (words) => words.repartition(1).glom(), 'aba||c'],
  ['mapPartitions', (words) => words.mapPartitions(({ length }) => [length]), '1 2|0 0|0 1'],
  ['count', (words) => words.count(), '3|0|1'],
  ['countByValue', (words) => words.countByValue(), 'a2 b1||c1'],
  ['reduce', (words) => words.reduce(add), 'aba||c'],
  ['reduceByKey', (words) => ones(words).reduceByKey(add).mapValues(String), 'a2 b1||c1'],
  ['groupByKey', (words) => ones(words).groupByKey(), 'a11 b1||c1'],
  ['transform', (words) => words.transform(timed), '1000a 1000b||3000c'],
  ['union', (words, others) => words.union(others), 'a a b b d|e|c'],
  ['union of the context', (words, others, ssc) => ssc.union(words, others, words).count(), '8|1|2'],
  ['join', (words, others) => words.countByValue().join(ones(others)), 'b11||'],
  ['leftOuterJoin', (words, others) => words.countByValue().leftOuterJoin(ones(others)), 'a2- b11||c1-'],
  ['rightOuterJoin', (words, others) => words.countByValue().rightOuterJoin(ones(others)), 'b11 d-1|e-1|'],
  ['fullOuterJoin', (words, others) => words.countByValue().fullOuterJoin(ones(others)), 'a2- b11 d-1|e-1|c1-'],
]

for (const [name, define, expected] of STATELESS) {
  test(`${name} works on each batch`, async (t) => {
    assert.equal((await outputOf(t, ['aba', '', 'c'], define, ['bd', 'e'])).join('|'), expected)
  })
}

const [two, three] = [Seconds(2), Seconds(3)]
const summed = (words, ...args) => ones(words).reduceByKeyAndWindow(add, ...args)
const WINDOWED = [
  ['a sliding window', (words) => words.window(two), '|a|a a b|a b c|c|'],
  ['a window with a longer slide', (words) => words.window(three, two), 'a|a a b c|c'],
  ['a window shorter than its slide', (words) => words.window('1 second', 3), 'a b|'],
  ['a window of windows', (words) => words.window(two, two).window(Seconds(4)), 'a|a a b c|a b c'],
  ['reduceByKeyAndWindow', (words) => summed(words, two), '|a1|a2 b1|a1 b1 c1|c1|'],
  ["reduceByKeyAndWindow in PySpark's form", (words) => summed(words, null, 3, 3), 'a2 b1|c1'],
  ['an inverse function', (words) => summed(words, subtract, two, two), 'a1|a1 b1 c1|a0 b0 c0'],
  ['an inverse with a filter', (words) => summed(words, subtract, two, two, 1, ([, n]) => n > 0), 'a1|a1 b1 c1|'],
  ['groupByKeyAndWindow', (words) => ones(words).groupByKeyAndWindow(three, three), 'a11 b1|c1'],
  ['reduceByWindow', (words) => words.reduceByWindow(add, three, three), 'aab|c'],
  ['countByWindow', (words) => words.countByWindow(two), '|1|3|3|1|0'],
  ['countByValueAndWindow', (words) => words.countByValueAndWindow(two), '|a1|a2 b1|a1 b1 c1|c1|'],
]

for (const [name, define, expected] of WINDOWED) {
  test(`${name} covers the right batches`, async (t) => {
    assert.equal((await outputOf(t, ['', 'a', 'ab', 'c', '', ''], define)).join('|'), expected)
  })
}

test("changing a window's record in place does not reach the next window", async (t) => {
  const marked = (words) =>
    words
      .map(Array.of)
      .window(three)
      .map((list) => list.push('!') && list)
  assert.deepEqual(await outputOf(t, ['a', '', ''], marked), ['a!', 'a!', 'a!'])
})

test('a window holds batches of many chunks, and lets go of them', async (t) => {
  const trial = new DStreamTrial(t)
  const numbers = Array.from({ length: 10_000 }, (_, i) => i)
  const batches = []
  await trial.start((ssc) => collectInto(ssc.queueStream([numbers]).window(two), batches))
  await trial.tick(3)
  assert.deepEqual(batches, [numbers, numbers, []])
  assert.equal(trial.ssc.query.lastProgress.stateOperators[0].numRowsTotal, 0)
})

test('cache computes a batch once for all outputs', async (t) => {
  const trial = new DStreamTrial(t)
  const calls = { plain: 0, cached: 0 }
  await trial.start((ssc) => {
    const input = ssc.queueStream([[1, 2]])
    const streams = [input.map(() => calls.plain++), input.map(() => calls.cached++).cache()]
    for (const stream of [...streams, ...streams]) collectInto(stream)
  })
  await trial.tick()
  assert.deepEqual(calls, { plain: 4, cached: 2 })
})

test('a mistake in the graph is refused where it is made', async (t) => {
  const sc = new DStreamTrial(t).spark.sparkContext
  const words = new StreamingContext(sc, two).queueStream([])
  const invalid = { condition: 'INVALID_PARAMETER_VALUE' }
  assert.throws(() => words.window(three), { condition: 'INVALID_WINDOW_DURATION', message: /2000 ms.*3000 ms/ })
  assert.throws(() => words.window(4, 4).window(4, 2), { condition: 'INVALID_WINDOW_DURATION' })
  assert.throws(() => words.union(words.window(4, 4)), { condition: 'DSTREAM_SLIDE_MISMATCH' })
  assert.throws(() => words.union(new StreamingContext(sc, two).queueStream([])), invalid)
  assert.throws(() => words.map(), invalid)
  assert.throws(() => words.mapWithState(() => {}), invalid)
  assert.throws(() => words.writeTo('console'), invalid)
  for (const interval of [Milliseconds(0), -1, undefined])
    assert.throws(() => new StreamingContext(sc, interval), invalid)
  await assert.rejects(
    outputOf(t, ['a'], (input) => input.transform(() => [])),
    /must be an RDD, not \[\]/,
  )
})

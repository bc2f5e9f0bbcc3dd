import assert from 'node:assert/strict'
import { once } from 'node:events'
import { readdirSync, renameSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import { test } from 'node:test'
import { MemoryStream } from 'millrace/testing'
import { collectInto, DStreamTrial } from '../support/dstream.js'
import { captureLog } from '../support/log.js'
import { scratch } from '../support/scratch.js'
import { until } from '../support/until.js'

test('a queue gives one entry or all, then its fallback, and sees later pushes', async (t) => {
  const trial = new DStreamTrial(t)
  const queue = [[1], trial.spark.sparkContext.parallelize([1, 2]).map((x) => x + 1)]
  const [single, all] = [[], []]
  await trial.start((ssc) => {
    collectInto(ssc.queueStream(queue), single)
    collectInto(ssc.queueStream(queue, false, [0]), all)
  })
  await trial.tick(3)
  queue.push([4])
  await trial.tick()
  assert.deepEqual(single.map(String), ['1', '2,3', '', '4'])
  assert.deepEqual(all.map(String), ['1,2,3', '0', '0', '4'])
  assert.equal(queue.length, 3)
})

test('a queued record must be savable only if there is a checkpoint', async (t) => {
  const trial = new DStreamTrial(t)
  const batches = []
  const program = (ssc) => collectInto(ssc.queueStream([[{ call: Math.abs }]]), batches)
  await trial.start(program)
  await assert.rejects(trial.tick(), /queueStream.*record\.call/)
  trial.folder = undefined
  await trial.start(program)
  await trial.tick()
  assert.deepEqual(batches, [[{ call: Math.abs }]])
})

test('streams of one DataFrame share a read, and keep its state', async (t) => {
  captureLog(t)
  const trial = new DStreamTrial(t)
  const input = new MemoryStream(trial.spark, 'word STRING, n INT')
  const [numbers, counts] = [[], []]
  const program = (ssc) => {
    const stream = ssc.dataFrameStream(input.toDF().select('n')).map(({ n }) => n)
    collectInto(stream.union(stream), numbers)
    collectInto(ssc.dataFrameStream(input.toDF().groupBy('word').count(), 'complete'), counts)
  }
  await trial.start(program)
  input.addData(['a', 1], ['a', 2])
  await trial.tick()
  assert.equal(trial.ssc.query.lastProgress.numInputRows, 2)
  await trial.restart(program)
  input.addData(['a', 3])
  await trial.tick()
  assert.deepEqual(numbers.map(String), ['1,2,1,2', '3,3'])
  assert.deepEqual(counts, [[{ word: 'a', count: 2 }], [{ word: 'a', count: 3 }]])
  const bounded = (ssc) => ssc.dataFrameStream(trial.spark.range(1)).print()
  await assert.rejects(trial.restart(bounded), /streaming DataFrame/)
})

test("a DataFrame's watermark survives a restart", async (t) => {
  const trial = new DStreamTrial(t)
  const input = new MemoryStream(trial.spark, 'time TIMESTAMP')
  const batches = []
  const fresh = input.toDF().withWatermark('time', '1 second').dropDuplicates(['time'])
  const program = (ssc) => collectInto(ssc.dataFrameStream(fresh), batches)
  await trial.start(program)
  input.addData([new Date(50_000)])
  await trial.tick(2)
  await trial.restart(program)
  input.addData([new Date(10_000)], [new Date(60_000)])
  await trial.tick()
  assert.deepEqual(batches.flat(), [{ time: new Date(50_000) }, { time: new Date(60_000) }])
})

test('textFileStream reads the files that appear after its first start, each once', async (t) => {
  const trial = new DStreamTrial(t)
  const folder = scratch()
  const put = (name) => {
    writeFileSync(join(folder, '.draft'), `${name} 1\n${name} 2`)
    renameSync(join(folder, '.draft'), join(folder, name))
  }
  const batches = []
  const program = (ssc) => collectInto(ssc.textFileStream(folder), batches)
  const tickUntil = (count) => until(() => trial.tick().then(() => batches.flat().length >= count))
  put('old')
  await trial.start(program)
  put('a')
  await tickUntil(2)
  await trial.ssc.stop(false)
  put('b')
  await trial.start(program)
  await tickUntil(4)
  assert.deepEqual(batches.flat(), ['a 1', 'a 2', 'b 1', 'b 2'])
})

test('writeTo reaches the HTTP sink, with a key of its own for each output', async (t) => {
  const posts = []
  const server = createServer(async (request, response) => {
    posts.push({ key: request.headers['idempotency-key'], rows: (await json(request)).rows })
    response.end()
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  t.after(() => server.close().closeAllConnections())
  const options = { url: `http://127.0.0.1:${server.address().port}/` }
  const trial = new DStreamTrial(t)
  await trial.start((ssc) => {
    const words = ssc.queueStream([['a', 'a']])
    words.countByValue().writeTo('http', { schema: 'word STRING, count INT', options })
    words.count().writeTo('http', { schema: 'total BIGINT', options })
  })
  await trial.tick()
  const { id, lastProgress } = trial.ssc.query
  assert.deepEqual(posts, [
    { key: `${id}:0:0`, rows: [{ word: 'a', count: 2 }] },
    { key: `${id}-1:0:0`, rows: [{ total: 2 }] },
  ])
  assert.equal(lastProgress.sink.numOutputRows, 2)
})

test('writeTo takes an output mode and a name, and checks options and records', async (t) => {
  const trial = new DStreamTrial(t)
  const settings = { schema: 'n INT', name: 'latest', outputMode: 'complete' }
  await trial.start((ssc) => ssc.queueStream([[{ n: 1 }], [{ n: 2 }], [{ n: 'x' }]]).writeTo('memory', settings))
  await trial.tick(2)
  await assert.rejects(trial.tick(), /'x'/)
  assert.deepEqual(await trial.spark.table('latest').collect(), [{ n: 2 }])
  const misspelt = (ssc) => ssc.queueStream([]).writeTo('console', { schema: 'n INT', options: { numRow: 1 } })
  await assert.rejects(trial.start(misspelt), /numRows/)
})

test('what a sink lacks is asked for in the terms of a DStream', async (t) => {
  const trial = new DStreamTrial(t)
  trial.folder = undefined
  const refused = (format, options, message) =>
    assert.rejects(
      trial.start((ssc) => ssc.queueStream([]).writeTo(format, { schema: 'n INT', options })),
      { condition: 'MISSING_OPTION', message },
    )
  await refused('json', { path: scratch() }, /after a restart\. Call ssc\.checkpoint\(folder\) before start\(\)\.$/)
  await refused('http', {}, /Add `url` to writeTo's `options`\.$/)
  await refused('memory', {}, /Give writeTo a `name`\.$/)
})

test('file outputs hold each batch once, also one that ran twice', async (t) => {
  const trial = new DStreamTrial(t)
  const [texts, first, second] = [scratch(), scratch(), scratch()]
  const program = (queue, last) => (ssc) => {
    const stream = ssc.queueStream(queue)
    stream.saveAsTextFiles(join(texts, 'n'), 'txt')
    for (const path of [first, second]) stream.writeTo('json', { schema: 'n INT', options: { path } })
    stream.foreachRDD(last)
  }
  await trial.start(program([[1, 2]], () => assert.fail('planned')))
  await assert.rejects(trial.tick(), /planned/)
  await trial.start(program([[3]], () => {}))
  await trial.tick()
  assert.deepEqual(readdirSync(texts), ['n-1000.txt', 'n-2000.txt'])
  assert.deepEqual(await trial.spark.sparkContext.textFile(`${texts}/*`).collect(), ['1', '2', '3'])
  for (const path of [first, second])
    assert.deepEqual(await trial.spark.read.json(path).orderBy('n').collect(), [{ n: 1 }, { n: 2 }, { n: 3 }])
})

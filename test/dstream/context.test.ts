import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Seconds, SparkSession, StreamingContext } from 'millrace'
import { collectInto, DStreamTrial } from '../support/dstream.js'
import { tcpServer } from '../support/network.js'
import { until } from '../support/until.js'

/** Notes `time:records` for each batch, with the time in seconds. */
function noting(notes, queue, define = (stream) => stream) {
  return (ssc) =>
    define(ssc.queueStream(queue)).foreachRDD(async (rdd, time) => notes.push(`${time / 1000}:${await rdd.collect()}`))
}

async function sendLines(server, { ssc }, ...lines) {
  const socket = await server.nextConnection()
  socket.write(`${lines.join('\n')}\n`)
  await until(async () => (await ssc.query.execution.inputs[0].source.latestOffset(0)) === lines.length)
}

test('batches fall on multiples of the interval, however much input waits', async (t) => {
  const trial = new DStreamTrial(t)
  const notes = []
  trial.clock.advance(5500)
  await trial.start(noting(notes, [['a'], ['b']]))
  await trial.tick(0.25)
  assert.deepEqual(notes, [])
  await trial.tick(0.5)
  await trial.restart(noting(notes, [['c']]))
  assert.deepEqual(notes, ['6:a'])
  await trial.tick(2)
  assert.deepEqual(notes, ['6:a', '7:c', '8:'])
})

test('a short outage is made up for, and a long one is skipped', async (t) => {
  const trial = new DStreamTrial(t)
  const notes = []
  await trial.start(noting(notes, []))
  await trial.tick()
  for (const seconds of [2, 3600]) {
    await trial.ssc.stop(false)
    trial.clock.advance(1000 * seconds)
    await trial.start(noting(notes, [['a']]))
  }
  assert.deepEqual(notes, ['1:', '2:a', '3:', '3603:a'])
})

test('what a window held before a long outage comes out at its own time', async (t) => {
  const trial = new DStreamTrial(t)
  const notes = []
  const windowed = (stream) => stream.window(3, 3)
  await trial.start(noting(notes, [['old']], windowed))
  await trial.tick()
  await trial.ssc.stop(false)
  trial.clock.advance(3_600_000)
  await trial.start(noting(notes, [[], [], [], ['new']], windowed))
  await trial.tick()
  assert.deepEqual(notes, ['3:old', '3602:new'])
})

test('a graceful stop processes the input that has been taken', async (t) => {
  const trial = new DStreamTrial(t)
  const server = await tcpServer(t)
  const batches = []
  await trial.start((ssc) => {
    const lines = ssc.socketTextStream('127.0.0.1', server.port)
    collectInto(lines.union(ssc.queueStream([['x'], ['y']])), batches)
  })
  await sendLines(server, trial, 'a', 'é')
  await trial.ssc.stop({ stopGracefully: true })
  assert.deepEqual(batches, [['a', 'é', 'x'], ['y']])
  assert.equal(await trial.ssc.awaitTermination(), true)
  assert.equal(SparkSession.getActiveSession(), undefined)
})

test('a plain stop leaves the input that has been taken for the next start', async (t) => {
  const trial = new DStreamTrial(t)
  const server = await tcpServer(t)
  const batches = []
  const program = (ssc) => collectInto(ssc.socketTextStream('127.0.0.1', server.port), batches)
  await trial.start(program)
  await sendLines(server, trial, 'a')
  await trial.restart(program)
  assert.deepEqual(batches, [])
  await trial.tick()
  assert.deepEqual(batches, [['a']])
})

test('an output can stop its own context, and the batch still commits', async (t) => {
  const trial = new DStreamTrial(t)
  const batches = []
  await trial.start((ssc) => {
    const stream = ssc.queueStream([['a'], ['b']])
    stream.foreachRDD(() => ssc.stop())
    collectInto(stream, batches)
  })
  await trial.tick(2)
  assert.equal(await trial.ssc.awaitTermination(), true)
  assert.deepEqual([batches, trial.ssc.query.lastProgress.batchId], [[['a']], 0])
  assert.equal(SparkSession.getActiveSession(), undefined)
})

test('awaitTermination times out, and reports a failure with its cause', async (t) => {
  const trial = new DStreamTrial(t)
  const cause = new Error('full')
  await trial.start((ssc) => ssc.queueStream([]).foreachRDD(() => Promise.reject(cause)))
  assert.equal(StreamingContext.getActive(), trial.ssc)
  assert.equal(await trial.ssc.awaitTerminationOrTimeout(0.001), false)
  trial.clock.advance(1000)
  await assert.rejects(trial.ssc.awaitTermination(), { cause, message: /batch 0: the foreachRDD function threw: full/ })
  assert.equal(StreamingContext.getActive(), undefined)
})

test('getOrCreate resumes from its folder', async (t) => {
  const trial = new DStreamTrial(t)
  const batches = []
  const count = (values, previous = 0) => previous + values.length
  const setUp = () => {
    const ssc = new StreamingContext(trial.spark.sparkContext, Seconds(1))
    collectInto(ssc.queueStream([[['a', 1]]]).updateStateByKey(count), batches)
    return ssc
  }
  for (const make of [setUp, async () => setUp()]) {
    trial.ssc = await StreamingContext.getOrCreate(trial.folder, make)
    await trial.ssc.start()
    await trial.settled()
    await trial.tick()
    await trial.ssc.stop(false)
  }
  assert.deepEqual(batches.map(String), ['a,1', 'a,2'])
  assert.throws(() => StreamingContext.getOrCreate(trial.folder, () => {}), { condition: 'INVALID_PARAMETER_VALUE' })
})

test('a context starts once, with an output, and is then fixed', async (t) => {
  const ssc = new StreamingContext(new DStreamTrial(t).spark.sparkContext, Seconds(1))
  const stream = ssc.queueStream([])
  await assert.rejects(ssc.start(), { condition: 'NO_OUTPUT_OPERATIONS' })
  await assert.rejects(ssc.awaitTermination(), { condition: 'STREAMING_CONTEXT_NOT_STARTED' })
  collectInto(stream)
  const starting = ssc.start()
  const started = { condition: 'STREAMING_CONTEXT_STARTED' }
  await assert.rejects(ssc.start(), started)
  for (const change of [() => stream.print(), () => stream.count(), () => ssc.checkpoint('late')])
    assert.throws(change, started)
  await Promise.all([ssc.stop(), starting])
  assert.equal(ssc.query.isActive, false)
})

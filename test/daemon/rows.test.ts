import assert from 'node:assert/strict'
import { once } from 'node:events'
import { test } from 'node:test'
import { MemoryStream } from 'millrace/testing'
import { daemon } from '../support/daemon.js'
import { until } from '../support/until.js'

const ROWS = '/api/queries/q/rows'
const valuesOf = (socket) => socket.messages.flatMap(({ rows }) => rows.map((row) => row.value))

async function setUp(t, onBatch = () => {}) {
  const client = await daemon(t)
  const input = new MemoryStream(client.spark, 'value STRING')
  const query = await input.toDF().writeStream.queryName('q').foreachBatch(onBatch).start()
  return { client, input, query }
}

test('a subscriber gets each batch once, when it commits, across restarts', async (t) => {
  let failures = 2
  const { client, input, query } = await setUp(t, () => assert.ok(failures-- <= 0))
  const socket = await client.subscribe(t, ROWS)
  input.addData('a', 'b')
  await until(() => socket.messages.length > 0)
  const [[code]] = await Promise.all([once(socket, 'close'), query.stop()])
  const envelope = { queryId: query.id, queryName: 'q', batchId: 0, part: 0, last: true, outputMode: 'append' }
  assert.deepEqual([code, socket.messages], [1001, [{ ...envelope, rows: [{ value: 'a' }, { value: 'b' }] }]])
})

test('a subscriber that stops reading is dropped, and holds up neither the query nor the others', async (t) => {
  const { client, input, query } = await setUp(t)
  const [slow, quick] = [await client.subscribe(t, ROWS), await client.subscribe(t, ROWS)]
  slow.pause()
  const batch = Array.from({ length: 200 }, (_, i) => String(i).padEnd(10_000))
  const isDropped = async () => (await client.get('/metrics')).text.includes('dropped_subscribers_total{query="q"} 1')
  for (let batches = 0; !(await isDropped()); batches++) {
    assert.ok(batches < 50)
    input.addData(...batch)
    await query.processAllAvailable()
    await until(() => quick.messages.at(-1)?.last)
    assert.ok(quick.messages.length > 1)
    assert.deepEqual(valuesOf(quick), batch)
    quick.messages.length = 0
  }
  slow.resume()
  await once(slow, 'close')
  assert.equal(quick.readyState, quick.OPEN)
})

test('without an upgrade, the route gives the latest rows', async (t) => {
  const { client, input, query } = await setUp(t)
  const values = Array.from({ length: 5001 }, (_, i) => String(i))
  for (const batch of [values.slice(0, -1), values.slice(-1)]) {
    input.addData(...batch)
    await query.processAllAvailable()
  }
  assert.deepEqual((await client.get(ROWS)).json, {
    batchId: 1,
    columns: ['value'],
    rows: values.slice(-50).map((value) => ({ value })),
  })
})

test('an unknown query and a large frame are refused', async (t) => {
  const { client } = await setUp(t)
  await assert.rejects(client.subscribe(t, '/api/queries/other/rows'), /404/)
  const socket = await client.subscribe(t, ROWS)
  socket.send('x'.repeat(1025))
  assert.equal((await once(socket, 'close'))[0], 1009)
})

test('what an abandoned batch still yields is shown to nobody', async (t) => {
  const client = await daemon(t, { stopTimeout: 1 })
  const input = new MemoryStream(client.spark, 'value STRING')
  const gates = []
  const held = { open: () => new Promise((resolve) => gates.push(resolve)), process: () => {} }
  input.addData('a')
  await input.toDF().writeStream.queryName('q').foreach(held).start()
  await until(() => gates.length === 1)
  await client.post('/api/queries/q/stop')
  await client.post('/api/queries/q/start')
  await until(() => gates.length === 2)
  for (const open of gates) open()
  await client.reaches('q', ({ lastProgress }) => lastProgress)
  assert.deepEqual((await client.get(ROWS)).json.rows, [{ value: 'a' }])
})

import assert from 'node:assert/strict'
import { test } from 'node:test'
import { parseSchema } from 'millrace/connector'
import { window } from 'millrace/functions'
import { MemoryStream } from 'millrace/testing'
import { daemon } from '../support/daemon.js'
import { until } from '../support/until.js'

async function totals(t, { name = 'totals', onBatch = () => {} } = {}) {
  const client = await daemon(t)
  const input = new MemoryStream(client.spark, 'word STRING, amount STRING', { onError: 'deadLetter' })
  const sums = input.toDF().selectExpr('word', 'CAST(amount AS BIGINT) AS amount').groupBy('word').sum('amount')
  const query = await sums.writeStream.queryName(name).outputMode('update').foreachBatch(onBatch).start()
  const add = async (...rows) => {
    input.addData(...rows)
    await query.processAllAvailable()
  }
  return { client, input, query, add }
}

test('queries are listed and inspected, with their recent progress', async (t) => {
  const { client, query, add } = await totals(t)
  await add(['a', '1'], ['b', '2'])
  await add(['a', '3'])
  const progress = JSON.parse(JSON.stringify(query.recentProgress))
  assert.deepEqual(await client.api(), [
    { id: query.id, name: 'totals', status: 'running', lastProgress: progress[1], error: null },
  ])
  assert.deepEqual(await client.api('/totals/progress'), progress)
  assert.match((await client.api('/totals/plan')).plan, /Aggregate.*sum\(amount\).*MemoryStream/s)
  const { runId, totals: counts } = await client.api('/totals')
  assert.deepEqual([runId, counts.inputRows, counts.outputRows], [query.runId, 3, 3])
  await until(
    async () => (await client.api('/totals/history')).reduce((rows, second) => rows + second.inputRows, 0) === 3,
  )
})

test('state is looked up by key and paged through, with exact numbers', async (t) => {
  const { client, add } = await totals(t)
  const words = Array.from({ length: 25 }, (_, i) => `w${i}`)
  await add(['a b&c', '9007199254740993'], ...words.map((word) => [word, '1']))
  const { text } = await client.get(`/api/queries/totals/state?key=${encodeURIComponent('a b&c')}`)
  assert.equal(
    text,
    '{"batchId":0,"rows":[{"key":{"word":"a b&c"},"value":{"sum(amount)":9007199254740993}}],"next":null}',
  )
  assert.deepEqual((await client.api('/totals/state?key=absent')).rows, [])
  const seen = []
  for (let after = ''; after !== null; ) {
    const { rows, next } = await client.api(`/totals/state?limit=10${after && `&after=${after}`}`)
    seen.push(...rows.map(({ key }) => key.word))
    after = next
    await add(['w0', '1'])
  }
  assert.deepEqual(seen.sort(), ['a b&c', ...words].sort())
})

test('state and rows show nothing of a batch until it commits', async (t) => {
  let commit
  const onBatch = (_, id) =>
    id === 0 ||
    new Promise((resolve) => {
      commit = resolve
    })
  const { client, input, query, add } = await totals(t, { onBatch })
  const shown = async () =>
    [(await client.api('/totals/state?key=a')).rows[0].value, (await client.api('/totals/rows')).rows.at(-1)].map(
      (row) => row['sum(amount)'],
    )
  await add(['a', '1'])
  input.addData(['a', '10'])
  await until(() => commit)
  assert.deepEqual(await shown(), [1, 1])
  commit()
  await query.processAllAvailable()
  await client.post('/api/queries/totals/stop')
  assert.deepEqual(await shown(), [11, 11])
})

test('dead letters are listed newest first', async (t) => {
  const { client, add } = await totals(t)
  await add(['a', 'one'], ['a', '2'], ['a', 'three'])
  const [newest] = await client.api('/totals/dead-letters?limit=1')
  const older = await client.api(`/totals/dead-letters?before=${newest.id}`)
  assert.deepEqual(
    [newest, ...older].map(({ offset, condition }) => [offset, condition]),
    [
      [2, 'CAST_INVALID_INPUT'],
      [0, 'CAST_INVALID_INPUT'],
    ],
  )
  assert.match(newest.input, /three/)
})

test('metrics count what happened, and a name stays a label', async (t) => {
  const { client, add } = await totals(t, { name: 'a"} 1\nb\\' })
  await add(['a', '1'], ['b', '2'], ['c', 'x'])
  const lines = (await client.get('/metrics')).text.split('\n')
  const label = 'query="a\\"} 1\\nb\\\\"'
  for (const [name, value] of Object.entries({
    input_rows_total: 3,
    output_rows_total: 2,
    dead_letters_total: 1,
    state_rows: 2,
    lag_offsets: 0,
    batch_duration_seconds_count: 1,
  })) {
    assert.ok(lines.includes(`millrace_${name}{${label}} ${value}`), name)
  }
  assert.ok(lines.includes(`millrace_query_status{${label},status="running"} 1`))
  assert.deepEqual(
    lines.filter((line) => !/^(?:$|# |millrace_|process_|nodejs_)/.test(line)),
    [],
  )
})

test('a bad request gets a condition and a remedy', async (t) => {
  const { client } = await totals(t)
  for (const [path, status, message] of [
    ['/api/queries/total', 404, /QUERY_NOT_FOUND.*Did you mean `totals`/],
    ['/api/queries/totals/state?limit=0', 400, /INVALID_REQUEST.*limit/],
    ['/api/queries/totals/state?after=zz', 400, /INVALID_OPTION_VALUE/],
    ['/api/queries/totals/state?operator=3', 404, /no stateful operator 3/],
    ['/api/queries/%E0', 400, /INVALID_REQUEST/],
    ['/api/sql', 404, /ROUTE_NOT_FOUND/],
  ]) {
    const answer = await client.get(path)
    assert.equal(answer.status, status, path)
    assert.match(answer.json.message, message)
  }
})

test('the OpenAPI document describes what the routes answer', async (t) => {
  const { client, add } = await totals(t)
  await add(['a', '1'], ['a', 'x'])
  const { openapi, paths } = (await client.get('/openapi.json')).json
  assert.match(openapi, /^3\./)
  assert.ok(paths['/ingest/{name}'].post && paths['/api/queries/{name}/stop'].post)
  const described = Object.entries(paths).filter(([path, { get }]) => path.startsWith('/api') && get)
  assert.ok(described.length >= 8)
  for (const [path, { get }] of described) {
    const { schema } = get.responses[200].content['application/json']
    const sample = await until(async () => [(await client.get(path.replace('{name}', 'totals'))).json].flat()[0])
    const { properties = sample } = schema.items ?? schema
    assert.deepEqual(Object.keys(sample).sort(), Object.keys(properties).sort(), path)
  }
})

test('metrics follow the watermark and count late rows', async (t) => {
  const client = await daemon(t)
  const input = new MemoryStream(client.spark, 'time TIMESTAMP')
  const counts = input.toDF().withWatermark('time', '10 seconds').groupBy(window('time', '1 second')).count()
  const query = await counts.writeStream.queryName('q').format('noop').start()
  for (const second of [100, 101, 1]) {
    input.addData(new Date(1000 * second))
    await query.processAllAvailable()
  }
  const lines = (await client.get('/metrics')).text.split('\n')
  for (const expected of ['watermark_seconds{query="q"} 91', 'late_rows_total{query="q"} 1']) {
    assert.ok(lines.includes(`millrace_${expected}`), expected)
  }
})

test('lag adds up the partitions of an offset', async (t) => {
  const client = await daemon(t)
  const at = (first, second) => ({ topic: { 0: first, 1: second } })
  const source = {
    initialOffset: () => at(0, 0),
    latestOffset: () => at(2, 3),
    read: () => [],
    progress: () => ({ latestOffset: at(10, 20) }),
  }
  const relation = {
    isStreaming: true,
    identity: 'log',
    description: 'Log',
    schema: parseSchema('n INT'),
    open: () => source,
  }
  const frame = client.spark.readStream.format({ options: [], stream: () => relation }).load()
  await (await frame.writeStream.queryName('q').format('noop').start()).processAllAvailable()
  assert.equal((await client.api('/q')).lag, 25)
})

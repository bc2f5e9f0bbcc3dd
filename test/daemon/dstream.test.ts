import assert from 'node:assert/strict'
import { test } from 'node:test'
import { program } from '../support/child.js'
import { serveProgram } from '../support/daemon.js'
import { tcpServer } from '../support/network.js'
import { scratch } from '../support/scratch.js'

const PROGRAM = `
  import { Milliseconds, SparkContext, StreamingContext } from 'millrace'
  const ssc = new StreamingContext(new SparkContext('local', 'counts'), Milliseconds(100))
  ssc.checkpoint(process.argv[3])
  let hasFailed = false
  ssc.socketTextStream('127.0.0.1', Number(process.argv[2])).map((line) => [line, 1])
    .updateStateByKey((values, previous) => (previous ?? 0) + values.length)
    .foreachRDD(async (rdd) => {
      const [[, count] = []] = await rdd.collect()
      if (count && !hasFailed) {
        hasFailed = true
        throw new Error('the sink is down')
      }
      console.log('count', count)
    })
  await ssc.start()
  await ssc.awaitTermination()
  console.log('done')`

test('a StreamingContext is restarted too, and its state can be read', async (t) => {
  const server = await tcpServer(t)
  const client = await serveProgram(t, program(PROGRAM), [server.port, scratch()])
  await client.ready()
  const [{ id }] = await client.api()
  ;(await server.nextConnection()).write('a\n')
  await client.child.prints('count 1')
  ;(await server.nextConnection()).write('a\n')
  await client.child.prints('count 2')

  assert.equal((await client.api(`/${id}`)).totals.failures, 1)
  assert.equal((await client.api(`/${id}/state?key=a`)).rows.length, 1)
  assert.equal((await client.api(`/${id}/rows`)).condition, 'NOT_A_DATAFRAME_QUERY')
  assert.equal((await client.child.kill('SIGTERM')).code, 0)
  assert.match(client.child.stdout, /done\n$/)
})

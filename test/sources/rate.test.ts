import { test } from 'node:test'
import { count } from 'millrace/functions'
import { testStream } from 'millrace/testing'
import { session } from '../support/session.js'

const row = (value, ms) => ({ timestamp: new Date(ms), value })

test('rows are spread over each whole second, and go on after a restart', async (t) => {
  await testStream(session(t).readStream.format('rate').option('rowsPerSecond', 2).load(), {
    startTime: new Date(10_300),
  })
    .advanceClock(999)
    .expect()
    .advanceClock(1)
    .expectInOrder(row(0, 10_300), row(1, 10_800))
    .restart()
    .advanceClock('2 seconds')
    .expectInOrder(row(2, 11_300), row(3, 11_800), row(4, 12_300), row(5, 12_800))
    .run()
})

test('rampUpTime raises the rate in equal steps', async (t) => {
  const rows = session(t).readStream.format('rate').options({ rowsPerSecond: 10, rampUpTime: '4s' }).load()
  const script = testStream(rows.agg(count('*').alias('total')), { outputMode: 'complete' })
  for (const total of [2, 6, 12, 20, 30, 40]) script.advanceClock(1000).expect({ total })
  await script.run()
})

import assert from 'node:assert/strict'
import { test } from 'node:test'
import { current_timestamp } from 'millrace/functions'
import { MemoryStream, testStream } from 'millrace/testing'
import { scratch } from '../support/scratch.js'
import { session } from '../support/session.js'

const numbersIn = (t) => new MemoryStream(session(t), 'n INT')

test('processingTime gathers input until the next multiple of the interval', async (t) => {
  const numbers = numbersIn(t)
  const at = (n, seconds) => ({ n, time: new Date(1000 * seconds) })
  await testStream(numbers.toDF().withColumn('time', current_timestamp()), {
    trigger: { processingTime: '10 seconds' },
    startTime: new Date(3000),
  })
    .add(numbers, 1)
    .advanceClock(6999)
    .add(numbers, 2)
    .expect()
    .check((query) => assert.equal(query.status.message, 'Waiting for next trigger'))
    .advanceClock(1)
    .expectInOrder(at(1, 10), at(2, 10))
    .advanceClock('55 seconds')
    .check((query) => assert.equal(query.recentProgress.length, 1))
    .add(numbers, 3)
    .expect()
    .advanceClock('5 seconds')
    .expect(at(3, 70))
    .run()
})

for (const trigger of [{ availableNow: true }, { once: true }]) {
  test(`${Object.keys(trigger)} reads what is there at the start, and resumes from there`, async (t) => {
    const [numbers, checkpoint, batches] = [numbersIn(t), scratch(), []]
    async function drain() {
      const query = await numbers
        .toDF()
        .writeStream.trigger(trigger)
        .option('checkpointLocation', checkpoint)
        .foreachBatch(async (batch, id) => {
          batches.push([id, ...(await batch.collect()).map((row) => row.n)])
          if (id === 0) numbers.addData(3)
        })
        .start()
      assert.equal(await query.awaitTermination(), true)
    }
    numbers.addData(1, 2)
    await drain()
    assert.deepEqual(batches, [[0, 1, 2]])
    await drain()
    await drain()
    assert.deepEqual(batches, [
      [0, 1, 2],
      [1, 3],
    ])
  })
}

test('batches never overlap, and input that arrives during one makes the next', async (t) => {
  const [numbers, events] = [numbersIn(t), []]
  const query = await numbers
    .toDF()
    .writeStream.foreachBatch(async (batch, id) => {
      events.push(`begin ${id}`)
      if (id === 0) for (const n of [2, 3]) numbers.addData(n)
      events.push(`end ${id} with ${await batch.count()}`)
    })
    .start()
  numbers.addData(1)
  await query.processAllAvailable()
  assert.deepEqual(events, ['begin 0', 'end 0 with 1', 'begin 1', 'end 1 with 2'])
})

test('a malformed trigger is refused', (t) => {
  const { writeStream } = numbersIn(t).toDF()
  for (const trigger of [
    {},
    { once: false },
    { once: true, availableNow: true },
    { processingTime: -1 },
    { continuous: '1 second' },
    '1 second',
  ]) {
    assert.throws(() => writeStream.trigger(trigger), { condition: 'INVALID_STREAMING_TRIGGER' })
  }
  assert.throws(() => writeStream.trigger({ processingTime: '1 fortnight' }), { condition: 'CANNOT_PARSE_INTERVAL' })
})

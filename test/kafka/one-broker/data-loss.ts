import assert from 'node:assert/strict'
import { test } from 'node:test'
import { captureLog } from '../../support/log.js'
import { scratch } from '../../support/scratch.js'
import { session } from '../../support/session.js'
import { until } from '../../support/until.js'
import { batchOf, drain, failsWith, follow, numbered, streamOf, textsOf } from '../support/queries.js'

export function dataLoss(kafka) {
  const stream = (t, options) => streamOf(session(t), kafka.servers, { startingOffsets: 'earliest', ...options })
  const deleteBefore = (topic, offset) =>
    kafka.admin(async (admin) => {
      await admin.fetchTopicOffsets(topic)
      await admin.deleteTopicRecords({ topic, partitions: [{ partition: 0, offset: String(offset) }] })
    })

  test('names the offsets that were deleted, or passes over them in one step', async (t) => {
    const [topic, checkpoint, log] = [await kafka.createTopic(), scratch(), captureLog(t)]
    await kafka.produce(topic, numbered(3))
    await drain(stream(t, { subscribe: topic }), { checkpoint })
    await kafka.produce(topic, numbered(97, '', 3))
    await deleteBefore(topic, 96)

    const lost = new RegExp(`Offsets 3 to 95 of ${topic}-0`)
    const limited = { subscribe: topic, maxOffsetsPerTrigger: 2 }
    await failsWith(drain(stream(t, limited), { checkpoint }), 'KAFKA_DATA_LOSS.COULD_NOT_READ_OFFSET_RANGE', lost)
    const { batches } = await drain(stream(t, { ...limited, failOnDataLoss: false }), { checkpoint })
    assert.deepEqual(batches, [[], ['96', '97'], ['98', '99']])
    assert.match(log.join('\n'), /Offsets 3 to 4 of.*\n.*Offsets 5 to 95 of/)
  })

  test('checks explicit offsets against what the partition holds', async (t) => {
    const topic = await kafka.createTopic()
    captureLog(t)
    await kafka.produce(topic, numbered(5))
    await deleteBefore(topic, 3)
    const at = (offset) => JSON.stringify({ [topic]: { 0: offset } })
    const read = (options) => textsOf(batchOf(session(t), kafka.servers, { subscribe: topic, ...options }))
    await failsWith(read({ startingOffsets: at(1) }), 'KAFKA_DATA_LOSS.COULD_NOT_READ_OFFSET_RANGE', /Offsets 1 to 2 /)
    await failsWith(read({ endingOffsets: at(9) }), 'KAFKA_DATA_LOSS.PARTITION_OFFSET_CHANGED', /ends at offset 5.* 9/)
    assert.deepEqual(await read({ startingOffsets: at(1), endingOffsets: at(9), failOnDataLoss: false }), ['3', '4'])
    assert.deepEqual(await read({}), ['3', '4'])
  })

  test('notices a topic that is deleted, and one that is created again', async (t) => {
    const [topic, checkpoint, log] = [await kafka.createTopic(), scratch(), captureLog(t)]
    await kafka.produce(topic, numbered(3))
    await drain(stream(t, { subscribe: topic }), { checkpoint })
    const spare = scratch()
    await drain(stream(t, { subscribe: topic }), { checkpoint: spare })
    const strict = await follow(stream(t, { subscribe: topic }))
    const tolerant = await follow(stream(t, { subscribe: topic, failOnDataLoss: false }))
    await until(() => strict.texts().length === 3 && tolerant.texts().length === 3)

    await kafka.admin((admin) => admin.deleteTopics({ topics: [topic] }))
    await failsWith(strict.query.awaitTermination(), 'KAFKA_DATA_LOSS.PARTITIONS_DELETED', new RegExp(`${topic}-0`))
    await until(() => log.some((line) => /were deleted.*Going on/.test(line)))
    const resumed = await follow(stream(t, { subscribe: topic, failOnDataLoss: false }), { checkpoint: spare })
    await resumed.query.stop()
    assert.match(log.join(), /does not exist/)
    await kafka.produce(await kafka.createTopic({ name: topic }), ['again'])
    await failsWith(
      drain(stream(t, { subscribe: topic }), { checkpoint }),
      'KAFKA_DATA_LOSS.PARTITION_OFFSET_CHANGED',
      /ends at offset 1, before the expected 3/,
    )
    await tolerant.query.processAllAvailable()
    assert.deepEqual(tolerant.texts(), ['0', '1', '2', 'again'])
  })
}

import assert from 'node:assert/strict'
import { cpSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { millrace, program } from '../support/child.js'
import { scratch } from '../support/scratch.js'
import { session } from '../support/session.js'
import { contentsOf, failsWith, folderOf, put, rows, visibleFiles } from './support.js'

// The program sends itself SIGKILL around its nth rename or append. Its state, which drops repeats, must survive too.
const APP = program(`
  import fs from 'node:fs/promises'
  import { syncBuiltinESMExports } from 'node:module'
  import { SparkSession } from 'millrace'

  const [input, output, checkpoint, fatalStep] = process.argv.slice(2)
  let step = 0
  const reach = () => ++step === Number(fatalStep) && process.kill(process.pid, 'SIGKILL')
  const { rename, open } = fs
  fs.rename = async (...args) => (await rename(...args), void reach())
  fs.open = async (path, flags) => {
    const handle = await open(path, flags)
    if (flags === 'a') reach()
    return handle
  }
  syncBuiltinESMExports()

  const lines = SparkSession.builder().getOrCreate().readStream.csv(input, { schema: 'n INT', maxFilesPerTrigger: 1 })
  const query = await lines.dropDuplicates().selectExpr('n', 'n % 2 AS odd')
    .writeStream.format('csv').partitionBy('odd').option('checkpointLocation', checkpoint)
    .trigger({ availableNow: true }).start(output)
  await query.awaitTermination()
`)

/** A batch makes two files, is decided, and moves the two files. */
const STEPS_PER_BATCH = 5
const numbersIn = (folder) =>
  contentsOf(folder)
    .flatMap((text) => text.split('\n').slice(0, -1).map(Number))
    .sort()

for (let step = 1; step <= STEPS_PER_BATCH; step++) {
  test(`after kill -9 at step ${step} of a batch, each row is in the files exactly once`, async (t) => {
    const [input, output, checkpoint] = [folderOf({ a: '1\n2', b: '2\n3\n4', c: '3\n4\n5\n6' }), scratch(), scratch()]
    const run = (fatalStep) => millrace(t, ['run', APP, input, output, checkpoint, fatalStep]).exited
    assert.equal((await run(STEPS_PER_BATCH + step)).signal, 'SIGKILL')
    assert.deepEqual(
      numbersIn(output),
      [
        [1, 2],
        [1, 2],
        [1, 2],
        [1, 2, 4],
        [1, 2, 3, 4],
      ][step - 1],
    )
    assert.equal((await run(0)).code, 0)
    assert.deepEqual(numbersIn(output), [1, 2, 3, 4, 5, 6])
    const [queryId] = readdirSync(join(output, '_millrace'))
    assert.deepEqual(readdirSync(join(output, '_millrace', queryId)), ['2'])
  })
}

async function copyOnce(spark, input, output, checkpoint) {
  const writer = spark.readStream.text(input).where("value <> 'dropped'").writeStream.format('parquet')
  await (
    await writer.option('checkpointLocation', checkpoint).trigger({ availableNow: true }).start(output)
  ).awaitTermination()
}

test('a batch without rows makes no file, and a new checkpoint adds to the folder', async (t) => {
  const [spark, input, output, checkpoint] = [session(t), folderOf({ a: 'dropped' }), scratch(), scratch()]
  await copyOnce(spark, input, output, checkpoint)
  assert.deepEqual(visibleFiles(output), [])
  put(input, 'b', 'kept')
  await copyOnce(spark, input, output, checkpoint)
  await copyOnce(spark, input, output, scratch())
  assert.deepEqual(await rows(spark.read.parquet(output)), [['kept'], ['kept']])
})

test('a checkpoint that is older than the output is refused', async (t) => {
  const [spark, input, output, checkpoint, backup] = [session(t), scratch(), scratch(), scratch(), scratch()]
  for (const name of ['a', 'b', 'c']) {
    put(input, name, name)
    await copyOnce(spark, input, output, checkpoint)
    if (name === 'a') cpSync(checkpoint, backup, { recursive: true })
  }
  await assert.rejects(copyOnce(spark, input, output, backup), failsWith('STREAMING_SINK_AHEAD_OF_CHECKPOINT'))
  assert.equal(await spark.read.parquet(output).count(), 3)
})

test('the sink needs a checkpoint, a path and the append mode', async (t) => {
  const lines = session(t).readStream.text(scratch())
  await assert.rejects(
    lines.writeStream.format('json').start(scratch()),
    failsWith('MISSING_OPTION', /checkpointLocation/),
  )
  const writer = () => lines.writeStream.format('json').option('checkpointLocation', scratch())
  await assert.rejects(writer().start(), failsWith('MISSING_OPTION', /path/))
  await assert.rejects(
    writer().outputMode('update').start(scratch()),
    failsWith('STREAMING_OUTPUT_MODE.UNSUPPORTED_DATASOURCE'),
  )
})

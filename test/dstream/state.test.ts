import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Seconds, StatCounter, StateSpec } from 'millrace'
import { collectInto, DStreamTrial } from '../support/dstream.js'

const ones = (ssc, texts) => ssc.queueStream(texts.map((text) => [...text])).map((word) => [word, 1])
const textOf = (pairs) =>
  pairs
    .map((pair) => pair.join(''))
    .sort()
    .join(' ')
const asText = (batches) => batches.map(textOf).join('|')
const count = (values, previous = 0) => previous + values.length

function counting() {
  return StateSpec.function((key, value, state) => {
    if (state.isTimingOut()) return [key, `${state.get()}${value ?? '!'}`]
    state.update((state.getOption() ?? 0) + value)
    return [key, state.get()]
  })
}

test('updateStateByKey visits every key in every batch, and undefined removes one', async (t) => {
  const trial = new DStreamTrial(t)
  const batches = []
  const fading = (values, previous) => (values.length > 0 ? 2 : previous - 1 || undefined)
  await trial.start((ssc) => collectInto(ones(ssc, ['ab', 'a']).updateStateByKey(fading), batches))
  await trial.tick(4)
  assert.equal(asText(batches), 'a2 b2|a2 b1|a1|')
})

test('mapWithState runs for each record, and only for those', async (t) => {
  const trial = new DStreamTrial(t)
  const [mapped, snapshots] = [[], []]
  await trial.start((ssc) => {
    const counts = ones(ssc, ['aba', '', 'b']).mapWithState(counting())
    collectInto(counts, mapped)
    collectInto(counts.stateSnapshots(), snapshots)
  })
  await trial.tick(3)
  assert.deepEqual(mapped.map(String), ['a,1,b,1,a,2', '', 'b,2'])
  assert.equal(asText(snapshots), 'a2 b1|a2 b1|a2 b2')
  assert.equal(trial.ssc.query.lastProgress.stateOperators[0].numRowsUpdated, 1)
})

test('a StatCounter that is changed in place survives a restart, under both operators', async (t) => {
  const trial = new DStreamTrial(t)
  const batches = []
  const spec = StateSpec.function((_, value, state) => {
    if (!state.exists()) state.update(new StatCounter())
    state.get().merge(value)
  })
  const merge = (values, stats = new StatCounter()) => stats.merge(values)
  const program = (values) => (ssc) => {
    const pairs = ssc.queueStream([values]).map((value) => [['foo', 1], value])
    collectInto(pairs.updateStateByKey(merge), batches)
    collectInto(pairs.mapWithState(spec).stateSnapshots(), batches)
  }
  await trial.start(program([5]))
  await trial.tick()
  await trial.restart(program([1, 99]))
  await trial.tick()
  const first = 'foo,1,(count: 1, mean: 5.000000, stdev: 0.000000, max: 5.000000, min: 5.000000)'
  const second = 'foo,1,(count: 3, mean: 35.000000, stdev: 45.284287, max: 99.000000, min: 1.000000)'
  assert.deepEqual(batches.map(String), [first, first, second, second])
})

test('initial state is read once, and copied', async (t) => {
  const trial = new DStreamTrial(t)
  const initial = Object.entries({ a: [0], z: [0] })
  const batches = []
  const append = (values, list) => list.push(...values) && list
  const spec = StateSpec.function((_, value, state) => void state.get().push(value))
  const program = (ssc) => {
    const [pairs, rdd] = [ones(ssc, ['a']), ssc.sparkContext.parallelize(initial)]
    collectInto(pairs.updateStateByKey(append, 1, rdd), batches)
    collectInto(pairs.updateStateByKey(append, { initialState: initial }), batches)
    collectInto(pairs.mapWithState(spec.initialState(rdd)).stateSnapshots(), batches)
  }
  await trial.start(program)
  await trial.tick()
  await trial.restart(program)
  await trial.tick()
  assert.deepEqual(batches.map(textOf), [...Array(3).fill('a0,1 z0'), ...Array(3).fill('a0,1,1 z0')])
  assert.equal(String(initial), 'a,0,z,0')
})

test('a key times out without input and across a restart', async (t) => {
  const trial = new DStreamTrial(t)
  const batches = []
  const spec = counting()
    .timeout(Seconds(2))
    .initialState([['z', 9]])
  const program = (texts) => (ssc) => collectInto(ones(ssc, texts).mapWithState(spec), batches)
  await trial.start(program(['ab', 'a']))
  await trial.tick(2)
  await trial.restart(program(['', '', '', 'a']))
  await trial.tick(4)
  assert.equal(asText(batches), 'a1 b1|a2||b1! z9!|a2!|a1')
})

test('a timeout that is added, changed or removed applies to the keys that are there', async (t) => {
  const trial = new DStreamTrial(t)
  const batches = []
  const program = (texts, spec) => (ssc) => collectInto(ones(ssc, texts).mapWithState(spec), batches)
  await trial.start(program(['a'], counting().timeout(1)))
  await trial.tick()
  await trial.restart(program([], counting()))
  await trial.tick(3)
  await trial.restart(program([], counting().timeout(60)))
  await trial.tick()
  await trial.restart(program([], counting().timeout(1)))
  await trial.tick(2)
  assert.equal(asText(batches), 'a1||||||a1!')
})

test('old state is migrated', async (t) => {
  const trial = new DStreamTrial(t)
  const batches = []
  const program = (spec, schema) => (ssc) => {
    const pairs = ones(ssc, ['a'])
    collectInto(pairs.mapWithState(spec).union(pairs.updateStateByKey(count, schema)), batches)
  }
  await trial.start(program(counting()))
  await trial.tick()
  await assert.rejects(trial.restart(program(counting().version(1))), /migrate/)
  const times = (factor) => (n) => factor * n
  await trial.start(program(counting().version(1, times(10)), { version: 2, migrate: times(100) }))
  await trial.tick()
  assert.equal(asText(batches), 'a1 a1|a101 a11')
})

class Unregistered {}
const mapping = (map) => (pairs) => pairs.mapWithState(StateSpec.function((_, __, state) => map(state)).timeout(1))
const updating = (update) => (pairs) => pairs.updateStateByKey(update)
const REFUSALS = [
  ['reading a state that is not there', mapping((state) => state.get()), /STATE_NOT_SET.*key 'a'/],
  ['updating to undefined', mapping((state) => state.update()), /INVALID_STATE_OPERATION.*remove\(\)/],
  ['updating a removed state', mapping((state) => [state.remove(), state.update(1)]), /has removed it/],
  ['updating a state that is timing out', mapping((state) => state.update(1)), /isTimingOut/],
  ['an async mapWithState', mapping(async (state) => state.get()), /returned a promise/],
  ['an async updateStateByKey', updating(async () => JSON.parse('{')), /returned a promise/],
  ['an unregistered class', mapping((state) => state.update({ part: new Unregistered() })), /'a'.*state\.part/],
  ['a function as state', updating(() => [Math.abs]), /'a'.*state\[0\]/],
  ['a function that throws', updating(() => JSON.parse('{')), /STATE_FUNCTION_FAILED.*key 'a'/],
  ['a record that is no pair', (pairs) => pairs.count().updateStateByKey(count), /NOT_A_PAIR/],
  ['a function in a window', (pairs) => pairs.mapValues(() => Math.abs).window(2), /window.*record\[1\]/],
]

for (const [name, define, message] of REFUSALS) {
  test(`${name} fails the batch with a message`, async (t) => {
    const trial = new DStreamTrial(t)
    await trial.start((ssc) => collectInto(define(ones(ssc, ['a']))))
    await assert.rejects(trial.tick(3), { message })
  })
}

test('a checkpoint takes new outputs, but no other state or window', async (t) => {
  const trial = new DStreamTrial(t)
  const batches = []
  const program = (define) => (ssc) => collectInto(define(ones(ssc, ['a'])), batches)
  await trial.start(program((pairs) => pairs.window(2).updateStateByKey(count)))
  await trial.tick()
  await assert.rejects(trial.restart(program((pairs) => pairs.window(3).updateStateByKey(count))), /2000 ms.*3000 ms/)
  await assert.rejects(trial.restart(program((pairs) => pairs.window(2).mapWithState(counting()))), /mapWithState/)
  await trial.start(
    program((pairs) => {
      collectInto(pairs.count())
      return pairs.filter(Boolean).window(2).updateStateByKey(count)
    }),
  )
  await trial.tick()
  assert.equal(asText(batches), 'a1|a3')
})

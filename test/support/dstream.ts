import { Seconds, StreamingContext } from 'millrace'
import { ManualClock } from '../../src/testing/manual-clock.js'
import { scratch } from './scratch.js'
import { session } from './session.js'

/** Runs a DStream program with one-second batches on a real checkpoint and a manual clock, which starts at 0. */
export class DStreamTrial {
  spark
  ssc
  clock = new ManualClock(0)
  folder = scratch()

  constructor(t, settings = {}) {
    this.spark = session(t, { 'spark.master': 'local[2]', ...settings })
    this.spark.state.clock = this.clock
  }

  /** Makes a new context, lets `define` add its streams, and starts it. */
  async start(define) {
    this.ssc = new StreamingContext(this.spark.sparkContext, Seconds(1))
    if (this.folder) this.ssc.checkpoint(this.folder)
    define(this.ssc)
    await this.ssc.start()
    await this.settled()
  }

  async restart(define) {
    await this.ssc.stop(false)
    await this.start(define)
  }

  /** Moves the clock on, and waits for the batches that fall due. Rejects if one fails. */
  async tick(seconds = 1) {
    for (let left = seconds; left > 0; left--) {
      this.clock.advance(1000 * Math.min(left, 1))
      await this.settled()
    }
  }

  settled() {
    return this.ssc.query.execution.settled()
  }
}

/** Adds each of the stream's batches to `batches`, which it returns. */
export function collectInto(stream, batches = []) {
  stream.foreachRDD(async (rdd) => batches.push(await rdd.collect()))
  return batches
}

export const inAnyOrder = (records) => records.map((record) => JSON.stringify(record)).sort()

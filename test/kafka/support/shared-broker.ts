import { after, before, describe } from 'node:test'
import { skipWithoutKafka, startKafka } from '../../support/kafka.js'

/** A suite whose tests share brokers. `define` gets an object that stands for them once they have started. */
export function describeWithKafka(name, options, define) {
  describe(name, { skip: skipWithoutKafka() }, () => {
    let kafka
    before(async () => {
      kafka = await startKafka(typeof options === 'function' ? options() : options)
    })
    after(() => kafka?.destroy())
    define(new Proxy({}, { get: (_, key) => (typeof kafka[key] === 'function' ? kafka[key].bind(kafka) : kafka[key]) }))
  })
}

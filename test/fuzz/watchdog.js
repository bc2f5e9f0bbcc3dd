// Ends the process when one input takes too much. It is a thread, because a parser that loops never yields.
import { writeSync } from 'node:fs'
import { parentPort } from 'node:worker_threads'

/** Processor time, so that a busy machine does not fail the test. */
const MOST_SECONDS = 10
const MOST_MEGABYTES = 1500
/** For a promise that never settles. */
const MOST_WAITING_SECONDS = 180

const processorSeconds = () => Object.values(process.cpuUsage()).reduce((sum, micros) => sum + micros) / 1e6

let current
parentPort.on('message', (input) => {
  current = input && { input, used: processorSeconds(), time: performance.now() }
})

function excess() {
  if (processorSeconds() - current.used > MOST_SECONDS) return `${MOST_SECONDS} seconds of processor time`
  if (process.memoryUsage.rss() > MOST_MEGABYTES * 2 ** 20) return `${MOST_MEGABYTES} MB of memory`
  if (performance.now() - current.time > MOST_WAITING_SECONDS * 1000) return `${MOST_WAITING_SECONDS} seconds`
}

setInterval(() => {
  const what = current && excess()
  if (!what) return
  writeSync(2, `An input took more than ${what}. ${current.input}\n`)
  process.kill(process.pid, 'SIGKILL')
}, 100)

// A thread of its own, so that the work of making and checking the load does not count as the daemon's delay.
// It is told the URL of each life, or nothing between lives, and reports how long each probe took.
import { once } from 'node:events'
import { get } from 'node:http'
import { setTimeout } from 'node:timers/promises'
import { parentPort } from 'node:worker_threads'

const PAUSE_MS = 25

let url
parentPort.on('message', (latest) => {
  url = latest
})
for (;;) {
  await setTimeout(PAUSE_MS)
  if (!url) continue
  const sentAt = performance.now()
  const [response] = await once(get(`${url}/healthz`), 'response').catch(() => [])
  response?.on('error', () => {}).resume()
  if (response) parentPort.postMessage(performance.now() - sentAt)
}

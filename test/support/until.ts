import { setTimeout } from 'node:timers/promises'

/** Waits for something that gives no signal of its own. The deadline only turns a hang into a failure. */
export async function until(check, describe = () => String(check), deadlineMs = 60_000) {
  for (const giveUpAt = Date.now() + deadlineMs; Date.now() < giveUpAt; await setTimeout(10)) {
    const result = await check()
    if (result) return result
  }
  throw new Error(`Gave up waiting for ${describe()}`)
}

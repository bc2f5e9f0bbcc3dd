/** Processing time. Tests replace it with a clock that they advance by hand. */
export interface Clock {
  /** Milliseconds since 1970. */
  now(): number
  /** Calls back once `now()` has reached `time`, and returns a function that cancels the call. */
  at(time: number, callback: () => void): () => void
}

/** Node fires a longer timeout at once. */
export const LONGEST_TIMEOUT_MS = 2 ** 31 - 1

export const systemClock: Clock = {
  now: () => Date.now(),
  at(time, callback) {
    const wait = () =>
      setTimeout(
        () => {
          if (Date.now() >= time) callback()
          else timer = wait()
        },
        Math.min(Math.max(time - Date.now(), 0), LONGEST_TIMEOUT_MS),
      )
    let timer = wait()
    return () => clearTimeout(timer)
  },
}

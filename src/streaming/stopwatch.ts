/** Times the phases of a batch, under the names that Spark's progress has for them. */
export class Stopwatch {
  readonly #started = performance.now()
  #lapStarted = this.#started
  readonly #laps = { latestOffset: 0, getBatch: 0, queryPlanning: 0, walCommit: 0, addBatch: 0, commitOffsets: 0 }

  lap(phase: 'latestOffset' | 'walCommit' | 'addBatch' | 'commitOffsets'): void {
    const now = performance.now()
    this.#laps[phase] = now - this.#lapStarted
    this.#lapStarted = now
  }

  /** In milliseconds, with fractions. */
  durations(): Record<string, number> {
    return { ...this.#laps, triggerExecution: this.#lapStarted - this.#started }
  }
}

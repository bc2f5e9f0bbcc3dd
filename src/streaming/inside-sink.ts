import { AsyncLocalStorage } from 'node:async_hooks'

const storage = new AsyncLocalStorage<AbortSignal>()
let activeCalls = 0

/** Holds the abort signal of the query whose sink is calling the program's code. */
export const insideSink = {
  async run<T>(stopping: AbortSignal, call: () => T): Promise<Awaited<T>> {
    activeCalls++
    try {
      return await storage.run(stopping, call)
    } finally {
      // While it is enabled, every promise of the process is slower.
      if (--activeCalls === 0) storage.disable()
    }
  },
  getStore: () => storage.getStore(),
}

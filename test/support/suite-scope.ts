import { after } from 'node:test'

/** Stands in for a test's context, so that a process lives as long as the suite in which this is called. */
export function suiteScope() {
  const cleanUps = []
  after(() => Promise.all(cleanUps.map((cleanUp) => cleanUp())))
  return { after: (cleanUp) => cleanUps.push(cleanUp) }
}

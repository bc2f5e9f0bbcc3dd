// Millrace against itself at ten times the input.
import { millraceEngine } from '../kafka/engines.js'
import { chosenOf, JOBS } from '../kafka/jobs.js'
import { fillTopics, measurer, RECORDS } from '../kafka/measure.js'
import { withBroker } from '../kafka/topics.js'
import { printTable } from '../support/report.js'

export async function run(): Promise<void> {
  const rows = []
  for (const [name, job] of chosenOf({ wordcount: JOBS.wordcount, windows: JOBS.windows })) {
    const measure = (records: number) =>
      withBroker(async (servers) =>
        measurer(job, await fillTopics(servers, name, job, records))(name, millraceEngine('local[2]')),
      )
    const [short, long] = [await measure(RECORDS), await measure(10 * RECORDS)]
    rows.push([name, (10 * short.millionsPerSecond) / long.millionsPerSecond, short.peakMb, long.peakMb])
  }
  console.log(`${RECORDS.toLocaleString('en-US')} records, and ten times as many.\n`)
  printTable(['Job', 'Times as long', 'Peak memory, MB', 'At ten times, MB'], rows)
}

import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Job } from './jobs.js'

export type Answer = Map<string, number[]>

export function expectedAnswer(job: Job, records: number): Answer {
  const answer: Answer = new Map()
  for (const record of Array.from({ length: records }, job.records())) {
    for (const [key, ...amounts] of job.contributions(record)) {
      const before = answer.get(key)
      answer.set(
        key,
        amounts.map((amount, i) => amount + (before?.[i] ?? 0)),
      )
    }
  }
  return answer
}

/** A program writes a line for each update: a key and its amounts, with tabs between them. */
export function checkAnswer(folder: string, expected: Answer, label: string): void {
  const lines = readFileSync(join(folder, 'answer.tsv'), 'utf8').trimEnd().split('\n')
  const given = new Map(lines.map((line) => line.split('\t')).map(([key, ...amounts]) => [key!, amounts.map(Number)]))
  // Sums of money differ in their last bits with the order of adding.
  const rounded = (amounts: number[] | undefined) => amounts?.map((amount) => amount.toFixed(2)).join()
  assert.equal(given.size, expected.size, `${label} gives the wrong number of rows`)
  for (const [key, amounts] of expected)
    assert.equal(rounded(given.get(key)), rounded(amounts), `${label} is wrong for ${key}`)
}

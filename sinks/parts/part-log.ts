import { crc32 } from 'node:zlib'
import type { SourceRecords } from '../../src/streaming/checkpoint.js'

/** How many rows a part had, and their checksum. Null for a part whose number was given up. */
type SentPart = readonly [rowCount: number, checksum: number] | null

/**
 * Writes each part down before it leaves. A batch that runs again is cut where it was cut before, even if the limits
 * have changed since, because a receiver passes over a part whose number it has seen.
 */
export class PartLog {
  readonly #sent: Map<string, SentPart>
  #prefix = ''

  constructor(private readonly records: SourceRecords) {
    this.#sent = records.entries() as Map<string, SentPart>
  }

  /** Forgets the batches before this one. */
  begin(batchId: number): void {
    this.#prefix = `${batchId}:`
    for (const key of this.#sent.keys()) {
      if (key.startsWith(this.#prefix)) continue
      this.#sent.delete(key)
      this.records.delete(key)
    }
  }

  /** Undefined for a part that has never left. */
  rowCountOf(part: number): number | undefined {
    return this.#sent.get(this.#prefix + part)?.[0]
  }

  isGivenUp(part: number): boolean {
    return this.#sent.get(this.#prefix + part) === null
  }

  /** Returns how the part compares with what left under its number before. */
  record(part: number, rowCount: number, rows: string): 'new' | 'same' | 'changed' {
    const [earlier, checksum] = [this.#sent.get(this.#prefix + part), crc32(rows)]
    if (earlier) return earlier[1] === checksum ? 'same' : 'changed'
    this.#save(part, [rowCount, checksum])
    return 'new'
  }

  /** For a part that was certainly not taken: its rows may be cut afresh, under the numbers that follow. */
  giveUp(part: number): void {
    this.#save(part, null)
  }

  #save(part: number, sent: SentPart): void {
    this.#sent.set(this.#prefix + part, sent)
    this.records.set(this.#prefix + part, sent)
    this.records.flush()
  }
}

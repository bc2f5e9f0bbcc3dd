/** Some batches of records. Their keys are taken in turn if `fills`, and otherwise at random. */
export interface Phase {
  readonly batches: number
  readonly records: number
  readonly keys: number
  readonly fills?: boolean
}

export interface Job {
  readonly checkpoint: string
  readonly budget?: string
  readonly state: 'number' | 'StatCounter'
  readonly phases: readonly Phase[]
}

export interface PhaseResult {
  readonly batchMs: readonly number[]
  /** The sum, over all records, of the key's count after the record. */
  readonly checksum: number
  readonly keys: number
  readonly spilled: number
}

/** Each key is a new string, as it would be when parsed from input. */
export function* recordsOf({ records, keys, fills }: Phase, batch: number): Iterable<[string, number]> {
  let random = Math.imul(batch + 1, 0x9e3779b1)
  for (let i = 0; i < records; i++) {
    random ^= random << 13
    random ^= random >>> 17
    random ^= random << 5
    yield [`u${(fills ? batch * records + i : random >>> 1) % keys}`, 1]
  }
}

import type { OperatorShape } from '../checkpoint.js'

/** Blobs are cut at about this size, so that none needs much memory. */
export const BLOB_BYTES = 1 << 20

export interface StateMetrics {
  readonly numRowsTotal: number
  readonly numRowsUpdated: number
  readonly numRowsRemoved: number
  readonly numRowsDroppedByWatermark: number
  readonly memoryUsedBytes: number
}

/**
 * An operator that keeps entries between batches. Its blobs hold whole entries and removals, never increments, so that
 * applying a change twice does no harm. That lets a snapshot be written a little at a time while batches go on.
 */
export interface StatefulOperator {
  readonly shape: OperatorShape
  /** Applies a blob that `takeChanges` or `snapshot` gave. */
  restore(blob: Buffer): void
  /** The entries that the batch just run has changed or removed. */
  takeChanges(): Uint8Array[]
  /** About `bytes` of the entries from `cursor` on, which starts at 0, and the next cursor unless these are the last. */
  snapshot(cursor: number, bytes: number): { readonly blob: Uint8Array; readonly next: number | undefined }
  /** As of the last batch. */
  metrics(): StateMetrics
  close?(): void
}

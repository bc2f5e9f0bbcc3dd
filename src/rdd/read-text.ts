import { open } from 'node:fs/promises'
import { inContext } from '../common/errors.js'
import { isSplittable } from '../formats/chunks.js'
import { readLines } from '../formats/lines.js'
import { type DataFile, listFiles } from '../formats/listing.js'
import { stringsIn } from './column-records.js'
import type { Partition, Partitioned } from './partitions.js'

/** Hadoop's figures for local files: the longest split, and how much longer a file's last one may be. */
const BLOCK_BYTES = 32 * 2 ** 20
const LAST_SPLIT_SLACK = 1.1
const PROBE_BYTES = 16 * 1024
const [LF, CR] = [0x0a, 0x0d]

/** Cuts the files into splits as Hadoop does. An empty file has none, and a compressed one is not cut. */
export async function readText(paths: string, minPartitions: number): Promise<Partitioned<string>> {
  // A comma between braces belongs to a glob.
  const files = (await listFiles(paths.split(/,(?![^{]*\})/))).filter(({ size }) => size > 0)
  const total = files.reduce((sum, { size }) => sum + size, 0)
  const splitBytes = Math.max(1, Math.min(Math.floor(total / minPartitions), BLOCK_BYTES))
  const partitions: Partition<string>[] = []
  for (const file of files) {
    const hasMore = (start: number) => (file.size - start) / splitBytes > LAST_SPLIT_SLACK
    const canCut = hasMore(0) && (await isSplittable(file).catch(failure(file)))
    let start = 0
    for (; canCut && hasMore(start); start += splitBytes) partitions.push(split(file, start, start + splitBytes))
    partitions.push(split(file, start, file.size))
  }
  return { partitions }
}

/** The lines that begin after `start` and no later than `end`. The file's first line belongs to its first split. */
function split(file: DataFile, start: number, end: number): Partition<string> {
  return async function* () {
    try {
      const [from, to] = [start === 0 ? 0 : await nextLineStart(file, start), await nextLineStart(file, end)]
      if (from === to) return
      for await (const lines of readLines({ ...file, size: to }, { start: from })) yield stringsIn(lines, lines.length)
    } catch (error) {
      failure(file)(error)
    }
  }
}

async function nextLineStart({ path, size }: DataFile, position: number): Promise<number> {
  if (position >= size) return size
  const handle = await open(path)
  try {
    // One byte more than is searched, to see whether a CR is half of a CRLF.
    const probe = Buffer.allocUnsafe(PROBE_BYTES + 1)
    for (let at = position; at < size; at += PROBE_BYTES) {
      const bytes = probe.subarray(0, (await handle.read(probe, 0, Math.min(probe.length, size - at), at)).bytesRead)
      const found = bytes.findIndex((byte, i) => i < PROBE_BYTES && (byte === LF || byte === CR))
      if (found >= 0) return at + found + (bytes[found] === CR && bytes[found + 1] === LF ? 2 : 1)
    }
    return size
  } finally {
    await handle.close()
  }
}

const failure =
  ({ path }: DataFile) =>
  (error: unknown): never => {
    throw inContext(error, `Cannot read ${path}`, 'FAILED_READ_FILE.NO_HINT')
  }

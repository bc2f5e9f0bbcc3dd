import { createReadStream } from 'node:fs'
import { open } from 'node:fs/promises'
import { extname } from 'node:path'
import { pipeline } from 'node:stream'
import { createGunzip, createInflate } from 'node:zlib'
import { MillraceError } from '../common/errors.js'
import { detectEncoding, type Transcoder, transcoderFrom } from './encodings.js'
import type { DataFile } from './listing.js'

const CHUNK_BYTES = 256 * 1024
const OTHER_COMPRESSIONS = ['.bz2', '.lz4', '.snappy', '.xz', '.zip', '.zst']

/** The most that is held in order to read one line, record or whole file. */
export const MAX_RECORD_BYTES = 256 * 2 ** 20

export interface ChunkOptions {
  readonly encoding?: string
  /** The byte to begin at, in a file that `isSplittable`. */
  readonly start?: number
  /** Hears how many more bytes of the file have been read. */
  readonly onBytes?: (count: number) => void
}

/** A file's text as UTF-8, without its compression and its byte-order mark. A chunk may end inside a character. */
export async function* readChunks(
  file: DataFile,
  { encoding, onBytes, start }: ChunkOptions = {},
): AsyncGenerator<Buffer> {
  if (start) return yield* createReadStream(file.path, { start, end: file.size - 1, highWaterMark: CHUNK_BYTES })
  let transcode: Transcoder | undefined
  for await (let chunk of decompressed(file, onBytes)) {
    if (!transcode) {
      const detected = detectEncoding(chunk, encoding)
      transcode = transcoderFrom(detected.encoding)
      chunk = chunk.subarray(detected.markLength)
    }
    yield transcode(chunk)
  }
  if (transcode) yield transcode()
}

/** Whether the file is uncompressed UTF-8, which can be read from the start of any line. */
export async function isSplittable({ path }: DataFile): Promise<boolean> {
  if ([...OTHER_COMPRESSIONS, '.deflate'].includes(extname(path).toLowerCase())) return false
  const handle = await open(path)
  const { buffer, bytesRead } = await handle.read().finally(() => handle.close())
  const head = buffer.subarray(0, bytesRead)
  return !isGzip(head) && detectEncoding(head, undefined).encoding === 'utf-8'
}

const isGzip = (head: Buffer | undefined) => head?.toString('hex', 0, 3) === '1f8b08'

/** All of a file's text. */
export async function readWhole(file: DataFile, options: ChunkOptions = {}): Promise<Buffer> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of readChunks(file, options)) {
    size += chunk.length
    if (size > MAX_RECORD_BYTES) throw recordTooLong('Read it line by line, or split it.')
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}

export function recordTooLong(remedy: string): MillraceError {
  return new MillraceError(
    'FAILED_READ_FILE.RECORD_TOO_LONG',
    `one record is longer than the limit of ${MAX_RECORD_BYTES / 2 ** 20} MiB. ${remedy}`,
  )
}

async function* decompressed({ path, size }: DataFile, onBytes: ChunkOptions['onBytes']): AsyncGenerator<Buffer> {
  const extension = extname(path).toLowerCase()
  if (OTHER_COMPRESSIONS.includes(extension)) {
    throw new MillraceError(
      'CODEC_NOT_AVAILABLE.WITH_AVAILABLE_CODECS_SUGGESTION',
      `${extension} compression is not supported. Unpack the file, or compress it with gzip.`,
    )
  }
  if (size === 0) return
  const stream = createReadStream(path, { end: size - 1, highWaterMark: CHUNK_BYTES })
  try {
    const chunks: AsyncIterator<Buffer> = stream[Symbol.asyncIterator]()
    const first = await chunks.next()
    const stored = async function* () {
      for (let next = first; !next.done; next = await chunks.next()) {
        onBytes?.(next.value.length)
        yield next.value
      }
      if (stream.bytesRead < size) throw shrank()
    }
    const unpack = isGzip(first.value) ? createGunzip : extension === '.deflate' ? createInflate : undefined
    // A failure also reaches whoever reads the last stream of the pipeline.
    yield* unpack ? pipeline(stored, unpack({ chunkSize: CHUNK_BYTES }), () => {}) : stored()
  } finally {
    stream.destroy()
  }
}

function shrank(): MillraceError {
  return new MillraceError(
    'FAILED_READ_FILE.FILE_CHANGED',
    'it is shorter than when it was listed. Write a file elsewhere, then move it into place and leave it unchanged.',
  )
}

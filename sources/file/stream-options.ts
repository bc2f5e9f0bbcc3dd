import { mkdir, rename, rm } from 'node:fs/promises'
import { dirname, join, parse, relative, sep } from 'node:path'
import { MillraceError, messageOf } from '../../src/common/errors.js'
import { log } from '../../src/common/log.js'
import type { Options } from '../../src/common/options.js'
import type { DataFile } from '../../src/formats/listing.js'
import { globMatcher, localPath, statIfThere } from '../../src/formats/paths.js'

const WEEK_MS = 7 * 86_400_000

export const STREAM_OPTIONS = [
  'maxFilesPerTrigger',
  'maxBytesPerTrigger',
  'includeExistingFiles',
  'latestFirst',
  'fileNameOnly',
  'maxFileAge',
  'maxCachedFiles',
  'cleanSource',
  'sourceArchiveDir',
]

export type StreamOptions = ReturnType<typeof streamOptions>

export function streamOptions(options: Options, source: string) {
  const [maxFiles, maxBytes] = [options.integer('maxFilesPerTrigger', 1), options.bytes('maxBytesPerTrigger')]
  if (maxFiles && maxBytes) {
    throw new MillraceError('INVALID_OPTION_VALUE', 'Set maxFilesPerTrigger or maxBytesPerTrigger, not both.')
  }
  return {
    maxFiles: maxFiles ?? Infinity,
    maxBytes: maxBytes ?? Infinity,
    includeExistingFiles: options.boolean('includeExistingFiles') ?? true,
    latestFirst: options.boolean('latestFirst') ?? false,
    fileNameOnly: options.boolean('fileNameOnly') ?? false,
    maxFileAge: options.milliseconds('maxFileAge') ?? WEEK_MS,
    maxCachedFiles: options.integer('maxCachedFiles') ?? 10_000,
    clean: cleaner(options, source),
  }
}

/** What is done with a file once its batch has committed. A failure only warns, since the file is not read again. */
function cleaner(options: Options, source: string): ((file: DataFile) => Promise<void>) | undefined {
  const mode = options.choice('cleanSource', ['archive', 'delete', 'off']) ?? 'off'
  if (mode === 'off') return undefined
  const clean = mode === 'delete' ? rm : archiver(options, source)
  return async ({ path, size, modified }) => {
    try {
      // What has changed since it was taken holds rows that were never read.
      const now = await statIfThere(path)
      if (now?.size === size && now.mtimeMs === modified) await clean(path)
    } catch (error) {
      log.warn(`cleanSource could not ${mode} ${path}: ${messageOf(error)}`)
    }
  }
}

function archiver(options: Options, source: string): (path: string) => Promise<void> {
  const archive = localPath(options.required('sourceArchiveDir'))
  const parts = archive.split(sep)
  if (
    source.split(sep).every((part, i) => i < parts.length && (part === parts[i] || globMatcher(part || '/')(parts[i]!)))
  ) {
    throw options.invalid('sourceArchiveDir', 'a folder outside the path that is read')
  }
  return async (path) => {
    const target = join(archive, relative(parse(path).root, path))
    await mkdir(dirname(target), { recursive: true })
    await rename(path, target)
  }
}

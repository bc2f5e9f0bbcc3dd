import { log } from '../../src/common/log.js'
import type { BatchRelation } from '../../src/exec/operator.js'
import type { DataFile } from '../../src/formats/listing.js'
import { Progress } from '../../src/formats/progress.js'
import type { FileSet, Layout } from './file-set.js'

/** As in Spark, the files are listed once, when the DataFrame is first used. */
export async function batchRelation(files: FileSet): Promise<BatchRelation> {
  let skipped: string | undefined
  const listed = await files.list({
    onSkippedFolder(folder) {
      skipped ??= folder
    },
  })
  if (skipped)
    log.warn(`The folder ${skipped} is not read. To read folders too, set .option('recursiveFileLookup', true).`)
  const progress = progressOver(files, listed, 'Finding the columns')
  try {
    return relationOver(files, listed, await files.schemaOf(listed, files.scan({ onBytes: progress.advance })))
  } finally {
    progress.end()
  }
}

function relationOver(files: FileSet, listed: readonly DataFile[], layout: Layout): BatchRelation {
  return {
    isStreaming: false,
    description: `FileScan ${files.format.name}[${files.paths.join(', ')}]`,
    schema: layout.schema,
    async *scan(columns) {
      const progress = progressOver(files, listed, `Reading ${files.format.name}`)
      try {
        yield* files.read(listed, layout, columns, files.scan({ onBytes: progress.advance }))
      } finally {
        progress.end()
      }
    },
  }
}

function progressOver({ request }: FileSet, listed: readonly DataFile[], label: string): Progress {
  const isOn = request.settings.get('spark.ui.showConsoleProgress') !== 'false'
  const total = listed.reduce((sum, { size }) => sum + size, 0)
  return new Progress(label, total, isOn ? process.stderr : undefined)
}

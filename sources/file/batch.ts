import { log } from '../../src/common/log.js'
import type { BatchRelation } from '../../src/exec/operator.js'
import type { DataFile } from '../../src/formats/listing.js'
import { Progress } from '../../src/formats/progress.js'
import type { Tuple } from '../../src/types/value.js'
import type { FileSet, Layout } from './file-set.js'
import { readFiles } from './splits.js'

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
  const columns = layout.partitionColumns
  const where = (keep: (values: Tuple) => boolean) =>
    relationOver(files, inPartitions(files, listed, layout, keep), layout)
  return {
    isStreaming: false,
    description: `FileScan ${files.format.name}[${files.paths.join(', ')}]`,
    schema: layout.schema,
    partitions: columns.length > 0 ? { columns, where } : undefined,
    scan(wanted) {
      const progress = progressOver(files, listed, `Reading ${files.format.name}`)
      return readFiles(
        files,
        listed,
        layout,
        wanted,
        files.scan({ onBytes: progress.advance, onEnd: () => progress.end() }),
      )
    },
  }
}

function inPartitions(files: FileSet, listed: readonly DataFile[], layout: Layout, keep: (values: Tuple) => boolean) {
  const verdicts = new Map<string, boolean>()
  return listed.filter((file) => {
    const partition = files.partitionOf(file)
    const key = JSON.stringify(partition)
    const values = () =>
      layout.partitionColumns.map((i) => files.folderValue(partition, layout.schema.fields[i]!) ?? null)
    if (!verdicts.has(key)) verdicts.set(key, keep(values()))
    return verdicts.get(key)
  })
}

function progressOver({ request }: FileSet, listed: readonly DataFile[], label: string): Progress {
  const isOn = request.settings.get('spark.ui.showConsoleProgress') !== 'false'
  const total = listed.reduce((sum, { size }) => sum + size, 0)
  return new Progress(label, total, isOn ? process.stderr : undefined)
}

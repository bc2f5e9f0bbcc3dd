import { CONNECTION_OPTIONS } from '../sources/jdbc/target.js'
import type { SinkProvider } from '../src/streaming/sink.js'
import { save } from './jdbc/save.js'
import { TableSink } from './jdbc/stream.js'
import { TABLE_OPTIONS, Table } from './jdbc/table.js'

export const provider = {
  // numPartitions has no effect on one machine. It is taken so that a query can move to Spark unchanged.
  options: [...CONNECTION_OPTIONS, ...TABLE_OPTIONS, 'truncate', 'numPartitions'],
  stream: async (context) => TableSink.open(await Table.of(context), context),
  batch: async (request, rows) => save(await Table.of(request), request.mode, rows),
} satisfies SinkProvider

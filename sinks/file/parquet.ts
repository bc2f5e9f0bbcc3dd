import { parquetFormat } from '../../src/formats/parquet/write.js'
import { fileSink } from './provider.js'

export const provider = fileSink(parquetFormat)

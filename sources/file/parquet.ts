import { parquetFormat } from '../../src/formats/parquet/read.js'
import { fileSource } from './provider.js'

export const provider = fileSource(parquetFormat)

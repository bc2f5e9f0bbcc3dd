import { csvFormat } from '../../src/formats/csv/write.js'
import { fileSink } from './provider.js'

export const provider = fileSink(csvFormat)

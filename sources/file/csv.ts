import { csvFormat } from '../../src/formats/csv/read.js'
import { fileSource } from './provider.js'

export const provider = fileSource(csvFormat)

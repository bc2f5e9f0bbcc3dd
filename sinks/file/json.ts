import { jsonFormat } from '../../src/formats/json/write.js'
import { fileSink } from './provider.js'

export const provider = fileSink(jsonFormat)

import { jsonFormat } from '../../src/formats/json/read.js'
import { fileSource } from './provider.js'

export const provider = fileSource(jsonFormat)

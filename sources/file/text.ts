import { textFormat } from '../../src/formats/text/read.js'
import { fileSource } from './provider.js'

export const provider = fileSource(textFormat)

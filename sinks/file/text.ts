import { textFormat } from '../../src/formats/text/write.js'
import { fileSink } from './provider.js'

export const provider = fileSink(textFormat)

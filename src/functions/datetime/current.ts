import { TIMESTAMP } from '../../types/data-type.js'
import { type BatchTime, scalar } from '../definition.js'

export const currentFunctions = [
  scalar({
    name: 'current_timestamp',
    aliases: ['now'],
    summary: 'The time at which the batch was planned, the same for all its rows.',
    parameters: [],
    returns: TIMESTAMP,
    readsBatchTime: true,
    evaluate: (batch: BatchTime) => batch.timestamp * 1000,
  }),
]

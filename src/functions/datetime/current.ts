import { daysOf } from '../../types/calendar.js'
import { DATE, STRING, TIMESTAMP, TIMESTAMP_NTZ } from '../../types/data-type.js'
import { type BatchTime, scalar } from '../definition.js'

export const instantOf = (batch: BatchTime) => batch.timestamp * 1000

export const currentFunctions = [
  scalar({
    name: 'current_timestamp',
    aliases: ['now'],
    summary: 'The time at which the batch was planned, the same for all its rows.',
    parameters: [],
    returns: TIMESTAMP,
    readsBatchTime: true,
    evaluate: instantOf,
  }),
  scalar({
    name: 'localtimestamp',
    summary: 'The wall-clock time of `current_timestamp` in the session zone.',
    parameters: [],
    returns: TIMESTAMP_NTZ,
    propagatesNull: true,
    bind: (_, { timeZone }) => ({
      type: TIMESTAMP_NTZ,
      readsBatchTime: true,
      evaluate: (batch: BatchTime) => timeZone.toLocal(instantOf(batch)),
    }),
  }),
  scalar({
    name: 'current_date',
    aliases: ['curdate'],
    summary: 'The date of `current_timestamp` in the session zone.',
    parameters: [],
    returns: DATE,
    propagatesNull: true,
    bind: (_, { timeZone }) => ({
      type: DATE,
      readsBatchTime: true,
      evaluate: (batch: BatchTime) => daysOf(timeZone.toLocal(instantOf(batch))),
    }),
  }),
  scalar({
    name: 'current_timezone',
    summary: 'The name of the session zone.',
    parameters: [],
    returns: STRING,
    propagatesNull: true,
    bind: (_, { timeZone }) => ({ type: STRING, evaluate: () => timeZone.id }),
  }),
]

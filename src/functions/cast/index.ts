import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  DecimalType,
  DOUBLE,
  FLOAT,
  INT,
  SMALLINT,
  STRING,
  TIMESTAMP,
  TINYINT,
} from '../../types/data-type.js'
import { sqlName } from '../../types/type-traits.js'
import { scalar } from '../definition.js'
import { column } from '../parameters.js'
import { bindCast } from './cast.js'

const TARGETS = [
  BOOLEAN,
  TINYINT,
  SMALLINT,
  INT,
  BIGINT,
  FLOAT,
  DOUBLE,
  new DecimalType(),
  STRING,
  BINARY,
  DATE,
  TIMESTAMP,
]

export const conversionFunctions = TARGETS.map((type) =>
  scalar({
    name: type.kind,
    summary: `The same as \`CAST(value AS ${sqlName(type)})\`.`,
    parameters: [column('value')],
    returns: type,
    sqlOnly: true,
    display: ([value]) => value!,
    bind: ([value], settings) => bindCast(value!, type, settings),
  }),
)

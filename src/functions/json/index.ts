import { STRING } from '../../types/data-type.js'
import { sqlName } from '../../types/type-traits.js'
import { scalar } from '../definition.js'
import { column } from '../parameters.js'
import { OPTIONS_PARAMETER, optionsOf } from '../records/arguments.js'
import { typeMismatch } from '../type-checks.js'
import { fromJson } from './from-json.js'
import { jsonWriter } from './writer.js'

const toJson = scalar({
  name: 'to_json',
  summary: 'A struct, array or map as JSON. Fields that are NULL are left out.',
  parameters: [column('value'), OPTIONS_PARAMETER],
  returns: STRING,
  display: ([value]) => `to_json(${value})`,
  bind([value, options], settings) {
    const { type } = value!
    if (type.kind !== 'struct' && type.kind !== 'array' && type.kind !== 'map') {
      throw typeMismatch('INVALID_JSON_SCHEMA', `the value must be a struct, array or map, not ${sqlName(type)}.`)
    }
    return { type: STRING, nullable: true, evaluate: jsonWriter(type, optionsOf('to_json', options), settings) }
  },
})

export const jsonFunctions = [fromJson, toJson]

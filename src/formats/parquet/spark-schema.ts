import { ArrayType, type DataType, MapType, StructField, StructType } from '../../types/data-type.js'
import { parseType } from '../../types/ddl.js'

/** Spark keeps its schema in the footer under this key, because Parquet alone cannot tell an interval from a number. */
export const SPARK_SCHEMA_KEY = 'org.apache.spark.sql.parquet.row.metadata'

const NAMES: Readonly<Record<string, string>> = { tinyint: 'byte', smallint: 'short', int: 'integer', bigint: 'long' }

type SparkType =
  | string
  | { type: 'array'; elementType: SparkType; containsNull: boolean }
  | { type: 'map'; keyType: SparkType; valueType: SparkType; valueContainsNull: boolean }
  | { type: 'struct'; fields: { name: string; type: SparkType; nullable: boolean; metadata: object }[] }

export function toSparkType(type: DataType): SparkType {
  switch (type.kind) {
    case 'array':
      return { type: 'array', elementType: toSparkType(type.elementType), containsNull: true }
    case 'map':
      return {
        type: 'map',
        keyType: toSparkType(type.keyType),
        valueType: toSparkType(type.valueType),
        valueContainsNull: true,
      }
    case 'struct':
      return {
        type: 'struct',
        fields: type.fields.map(({ name, dataType }) => ({
          name,
          type: toSparkType(dataType),
          nullable: true,
          metadata: {},
        })),
      }
    default:
      return NAMES[type.kind] ?? type.simpleString()
  }
}

/** Undefined if the text is missing or names a type that is unknown here. The file's own schema then serves. */
export function readSparkSchema(json: string | undefined): StructType | undefined {
  try {
    const type = json === undefined ? undefined : fromSparkType(JSON.parse(json))
    return type?.kind === 'struct' ? type : undefined
  } catch {
    return undefined
  }
}

function fromSparkType(type: SparkType): DataType {
  if (typeof type === 'string') return parseType(type)
  if (type.type === 'array') return new ArrayType(fromSparkType(type.elementType))
  if (type.type === 'map') return new MapType(fromSparkType(type.keyType), fromSparkType(type.valueType))
  return new StructType(type.fields.map((field) => new StructField(field.name, fromSparkType(field.type))))
}

import type { DataType, StructType, TypeKind } from './data-type.js'

const LONG_NAMES: Partial<Record<TypeKind, string>> = {
  tinyint: 'byte',
  smallint: 'short',
  int: 'integer',
  bigint: 'long',
  array: 'array',
  map: 'map',
  struct: 'struct',
}

export function treeString(schema: StructType): string {
  return `root\n${branches(schema, ' |')}`
}

function branches(type: DataType, indent: string): string {
  const branch = (name: string, child: DataType, note: string) =>
    `${indent}-- ${name}: ${LONG_NAMES[child.kind] ?? child.simpleString()}${note}\n${branches(child, `${indent}    |`)}`
  switch (type.kind) {
    case 'struct':
      return type.fields.map((field) => branch(field.name, field.dataType, ` (nullable = ${field.nullable})`)).join('')
    case 'array':
      return branch('element', type.elementType, ` (containsNull = ${type.containsNull})`)
    case 'map':
      return (
        branch('key', type.keyType, '') +
        branch('value', type.valueType, ` (valueContainsNull = ${type.valueContainsNull})`)
      )
    default:
      return ''
  }
}

import type { Decimal } from './decimal.js'

/** A row whose columns the compiler does not know. Narrow it with `df.as<T>()`. */
// biome-ignore lint/suspicious/noExplicitAny: a loose row must be usable without a cast on every column
export type Row = Record<string, any>

/** Shows an intersection as one object type. */
export type Flat<T> = { [Key in keyof T]: T[Key] } & {}

/** The JavaScript type of a DDL type literal: `ValueOf<'array<string>'>` is `string[]`. */
export type ValueOf<Ddl extends string> = string extends Ddl
  ? unknown
  : ReadType<Ddl> extends [infer Type, infer Rest extends string]
    ? TrimStart<Rest> extends ''
      ? Type
      : RowOf<Ddl>
    : unknown

/** The row type of a DDL schema literal. A column may be null unless it is declared `NOT NULL`. */
export type RowOf<Ddl extends string> = string extends Ddl
  ? Row
  : Lowercase<TrimStart<Ddl>> extends `struct<${string}`
    ? ReadType<Ddl>[0]
    : ReadFields<Ddl>[0]

interface NamedTypes {
  boolean: boolean
  tinyint: number
  byte: number
  smallint: number
  short: number
  int: number
  integer: number
  bigint: number | bigint
  long: number | bigint
  float: number
  real: number
  double: number
  decimal: Decimal
  dec: Decimal
  numeric: Decimal
  string: string
  varchar: string
  char: string
  binary: Uint8Array
  date: Date
  timestamp: Date
  timestamp_ltz: Date
  timestamp_ntz: Date
  void: null
}

type Blank = ' ' | '\n' | '\t' | '\r'
type TrimStart<Text extends string> = Text extends `${Blank}${infer Rest}` ? TrimStart<Rest> : Text
type After<Text extends string, Mark extends string> = TrimStart<Text> extends `${Mark}${infer Rest}` ? Rest : Text

// Each reader gives [what it read, the text that is left].

type ReadWord<Text extends string, Word extends string = ''> = Text extends `${infer First}${infer Rest}`
  ? First extends Blank | ',' | ':' | '<' | '>' | '('
    ? [Word, Text]
    : ReadWord<Rest, `${Word}${First}`>
  : [Word, '']

type ReadName<Text extends string> =
  TrimStart<Text> extends `\`${infer Name}\`${infer Rest}` ? [Name, Rest] : ReadWord<TrimStart<Text>>

type ReadType<Text extends string> =
  ReadWord<TrimStart<Text>> extends [infer Word extends string, infer Rest extends string]
    ? ReadTypeNamed<Lowercase<Word>, Rest>
    : never

type ReadTypeNamed<Name extends string, Text extends string> = Name extends 'array'
  ? ReadType<After<Text, '<'>> extends [infer Element, infer Rest extends string]
    ? [Element[], After<Rest, '>'>]
    : never
  : Name extends 'map'
    ? ReadType<After<Text, '<'>> extends [infer Key, infer Middle extends string]
      ? ReadType<After<Middle, ','>> extends [infer Value, infer Rest extends string]
        ? [Map<Key, Value>, After<Rest, '>'>]
        : never
      : never
    : Name extends 'struct'
      ? ReadFields<After<Text, '<'>> extends [infer Fields, infer Rest extends string]
        ? [Fields, After<Rest, '>'>]
        : never
      : [
          Name extends keyof NamedTypes ? NamedTypes[Name] : unknown,
          TrimStart<Text> extends `(${string})${infer Rest}` ? Rest : Text,
        ]

/** Reads the words between a field's type and the next comma, such as `NOT NULL`. */
type ReadModifiers<Text extends string, Words extends string = ''> =
  ReadWord<TrimStart<Text>> extends [infer Word extends string, infer Rest extends string]
    ? Word extends ''
      ? [Words, Rest]
      : ReadModifiers<Rest, `${Words} ${Lowercase<Word>}`>
    : never

type ReadFields<Text extends string, Fields = unknown> =
  ReadName<Text> extends [infer Name extends string, infer AfterName extends string]
    ? ReadType<After<AfterName, ':'>> extends [infer Type, infer AfterType extends string]
      ? ReadModifiers<AfterType> extends [infer Words, infer Rest extends string]
        ? Rest extends `,${infer More}`
          ? ReadFields<More, Fields & Field<Name, Type, Words>>
          : [Flat<Fields & Field<Name, Type, Words>>, Rest]
        : never
      : never
    : never

type Field<Name extends string, Type, Words> = Record<
  Name,
  Words extends `${string} not null${string}` ? Type : Type | null
>

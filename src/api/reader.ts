import { MillraceError } from '../common/errors.js'
import type { OptionValue } from '../common/options.js'
import type { SourceProvider } from '../streaming/source.js'
import type { StructType } from '../types/data-type.js'
import { parseSchema } from '../types/ddl.js'
import type { Row, RowOf } from '../types/row-types.js'
import type { Loose } from './column-types.js'
import { DataFrame } from './dataframe.js'
import type { AddedBy, Loaded, RowOfFormat } from './format-rows.js'
import { OptionList, type OptionRecord } from './option-list.js'
import type { SessionState } from './session-state.js'

/** `R` is the row that the format or schema gives, and `Added` the columns that options add. */
export class Reader<R = Row, Added = unknown> {
  readonly #session: SessionState
  readonly #isStreaming: boolean
  readonly #options = new OptionList()
  #format: string | SourceProvider | undefined
  #schema: StructType | undefined

  /** @internal */
  constructor(session: SessionState, isStreaming: boolean) {
    this.#session = session
    this.#isStreaming = isStreaming
  }

  /** A built-in source's name, or a provider of your own. */
  format<const Format extends string | SourceProvider>(format: Format): Reader<RowOfFormat<Format, R>, Added> {
    this.#format = format
    return this as Loose
  }

  /** The columns, as DDL such as `'id INT, name STRING'`. */
  schema<const Ddl extends string>(schema: Ddl | StructType): Reader<RowOf<Ddl>, Added> {
    this.#schema = typeof schema === 'string' ? parseSchema(schema) : schema
    return this as Loose
  }

  option<const Name extends string, const Value extends OptionValue | undefined>(
    name: Name,
    value: Value,
  ): Reader<R, Added & (string extends Name ? unknown : AddedBy<Record<Name, Value>>)> {
    return this.options({ [name]: value }) as Loose
  }

  options<const Given extends OptionRecord>(
    options: Given,
  ): Reader<R, Added & (string extends keyof Given ? unknown : AddedBy<Given>)> {
    this.#options.add(options)
    return this as Loose
  }

  load(path: string | readonly string[] = []): DataFrame<Loaded<R, Added>> {
    if (!this.#format)
      throw new MillraceError('MISSING_OPTION', "The reader has no format. Add one, such as .format('socket').")
    return new DataFrame(this.#session, {
      kind: 'read',
      isStreaming: this.#isStreaming,
      format: this.#format,
      options: this.#options.entries(),
      paths: [path].flat(),
      schema: this.#schema,
    })
  }
}

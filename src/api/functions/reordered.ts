import { type ColumnArgument, type Computed, invoke, type ValueArgument } from './invoke.js'

// PySpark takes the arguments of these functions otherwise than SQL does, so they replace the generated forms.

/** What clocks in the target zone show at a wall-clock time of the source zone, which for null is the session's. */
export function convert_timezone<
  const Source extends ValueArgument,
  const Target extends ValueArgument,
  const Time extends ColumnArgument,
>(source: Source, target: Target, time: Time): Computed<Date | null, Time, Source | Target> {
  return invoke('convert_timezone', [source ?? invoke('current_timezone', []), target, time])
}

/** The string that bytes spell in a charset, such as `UTF-8`. */
export function decode<const Bytes extends ColumnArgument>(
  bytes: Bytes,
  charset: string,
): Computed<string | null, Bytes> {
  return invoke('decode', [bytes, charset])
}

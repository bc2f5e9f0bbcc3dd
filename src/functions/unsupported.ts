/** Spark's functions that Millrace lacks, by what they work on. */
const UNSUPPORTED: readonly (readonly [names: RegExp, subject: string])[] = [
  [/^(?:hll|kll|theta|tuple|bitmap)_|^approx_top_k|^(?:count_min_sketch|histogram_numeric)$/, 'sketches'],
  [/variant|^(?:try_)?parse_json$/, 'the VARIANT type'],
  [/xml$|^xpath/, 'XML'],
  [/^st_/, 'geometry'],
  [/^vector_/, 'vectors'],
  [/^(?:from|to)_(?:avro|protobuf)$|^schema_of_avro$/, 'Avro and Protobuf'],
  [/^collat(?:e|ions?)$/, 'collations'],
  [/^(?:current|make|to|try_to)_time$|^time_(?:diff|trunc|from_\w+|to_\w+)$/, 'the TIME type'],
  [/^(?:timestamp|unix)_nanos$/, 'nanoseconds'],
  [/^(?:java_method|(?:try_)?reflect)$/, 'Java methods'],
]

/** A sentence for a name that Spark knows and Millrace does not; undefined for any other name. */
export function whyUnsupported(name: string): string | undefined {
  const subject = UNSUPPORTED.find(([names]) => names.test(name.toLowerCase()))?.[1]
  return subject && `Spark's functions for ${subject} are not supported. Write a UDF instead.`
}

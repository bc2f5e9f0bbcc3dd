export const read = (spark, { url }, options) =>
  spark.read
    .format('jdbc')
    .options({ url, ...options })
    .load()

export const write = (frame, { url }, dbtable, options = {}) => frame.write.jdbc(url, dbtable, options)

/** Every value as text, so that nothing is rounded on its way to the comparison. BINARY is in hex. */
export async function textRows(frame) {
  const { fields } = await frame.schema()
  const texts = fields.map(({ name, dataType }, i) => {
    const column = `\`${name.replaceAll('`', '``')}\``
    return `${dataType.kind === 'binary' ? `hex(${column})` : `CAST(${column} AS STRING)`} AS c${i}`
  })
  return (await frame.selectExpr(...texts).collect()).map(Object.values)
}

export const typesOf = async (frame) =>
  (await frame.schema()).fields.map(({ dataType }) => dataType.simpleString()).join(' ')

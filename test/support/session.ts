import { SparkSession } from 'millrace'

/** A session in UTC, which is stopped when the test ends. */
export function session(t, settings = {}) {
  const spark = SparkSession.builder()
    .config({ 'spark.sql.session.timeZone': 'UTC', ...settings })
    .getOrCreate()
  t.after(() => spark.stop())
  return spark
}

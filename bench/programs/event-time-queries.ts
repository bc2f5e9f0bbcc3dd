import type { DataFrame } from 'millrace'
import { col, count, expr, session_window, sum, window } from 'millrace/functions'

/** Each takes a stream of `user STRING, id BIGINT, time TIMESTAMP, amount INT` that has a watermark. */
export const QUERIES: Readonly<Record<string, (events: DataFrame) => DataFrame>> = {
  tumbling: (events) => events.groupBy(window('time', '10 seconds'), 'user').agg(count('*'), sum('amount')),
  sliding: (events) =>
    events.groupBy(window('time', '30 seconds', '10 seconds'), 'user').agg(count('*'), sum('amount')),
  sessions: (events) => events.groupBy('user', session_window('time', '5 seconds')).agg(count('*'), sum('amount')),
  deduplication: (events) => events.dropDuplicatesWithinWatermark(['id']),
  join: (events) =>
    events
      .where(col('amount').lt(50))
      .alias('a')
      .join(
        events.where(col('amount').geq(50)).alias('b'),
        expr('a.user = b.user AND b.time BETWEEN a.time AND a.time + INTERVAL 1 SECOND'),
        'left',
      ),
}

// Each function makes the same records every time.
import { lineMaker, seededRandom } from '../support/text.js'

function randomBelow(seed: number): (limit: number) => number {
  const random = seededRandom(seed)
  return (limit) => Math.floor(limit * random())
}

/** Page events with seven fields, ten to the millisecond. */
export function eventMaker(): () => string {
  const below = randomBelow(2)
  const kinds = ['view', 'click', 'purchase']
  let made = 0
  return () =>
    JSON.stringify({
      user_id: `u${below(1e6)}`,
      page: `/page${below(5000).toString(36)}`,
      campaign: below(1000),
      kind: kinds[below(kinds.length)],
      amount: below(10_000) / 100,
      time_ms: 1_700_000_000_000 + Math.floor(made++ / 10),
      ip: `10.0.${below(256)}.${below(256)}`,
    })
}

/** Five million draws give about 1.8 million distinct keys. */
export function keyMaker(): () => string {
  const below = randomBelow(3)
  return () => `user-${below(2e6)}`
}

/** Sales, three levels deep, of which some lack a field. */
export function saleMaker(): () => string {
  const below = randomBelow(4)
  const methods = ['card', 'transfer', 'cash', 'voucher']
  let made = 0
  return () =>
    JSON.stringify({
      id: made++,
      tags: below(4) === 0 ? ['gift', `offer-${below(20)}`] : undefined,
      customer: { name: `customer ${below(1e6)}`, address: { city: `city ${below(2000)}`, zip: String(below(1e5)) } },
      payment: { method: methods[below(methods.length)], amount: below(10_000) / 100 },
    })
}

/** Lines with capitals and punctuation. */
export function sentenceMaker(): () => string {
  const [nextLine, below] = [lineMaker(), randomBelow(5)]
  const gaps = [' ', ' ', ' ', ' ', ', ', '; ', ' - ']
  return () => {
    const line = nextLine().replaceAll(' ', () => gaps[below(gaps.length)]!)
    return `${line[0]!.toUpperCase()}${line.slice(1)}.`
  }
}

/** Lines whose letters take two or three bytes. */
export const foreignLineMaker = () => lineMaker(1, 'абвгдежзαβγδεζηθäöüßé水火木金土')

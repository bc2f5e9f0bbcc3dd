import { MillraceError } from '../common/errors.js'
import { BIGINT, DOUBLE } from '../types/data-type.js'
import type { Plan } from './plan.js'
import { call, literal } from './syntax.js'

const randomSeed = () => Math.floor(Math.random() * 2 ** 31)

/** Keeps each row with a probability. The seed is fixed now, so every action sees the same rows. */
export function sampled(child: Plan, fraction: number, seed = randomSeed()): Plan {
  if (fraction >= 0 && fraction <= 1) return drawnBetween(child, 0, fraction, seed)
  throw new MillraceError(
    'INVALID_TABLESAMPLE_FRACTION',
    `A sample takes from 0 to 1 (100 percent) of the rows, not ${fraction}.`,
  )
}

/** Deals the rows out at random, in proportion to the weights. */
export function randomlySplit(child: Plan, weights: readonly number[], seed = randomSeed()): Plan[] {
  const sumTo = (end: number) => weights.slice(0, end).reduce((sum, weight) => sum + weight, 0)
  const total = sumTo(weights.length)
  if (weights.every((weight) => weight >= 0) && total > 0) {
    return weights.map((_, i) => drawnBetween(child, sumTo(i) / total, sumTo(i + 1) / total, seed))
  }
  throw new MillraceError(
    'VALUE_NOT_POSITIVE',
    `Weights must be 0 or more, and not all 0, unlike [${weights.join(', ')}].`,
  )
}

function drawnBetween(child: Plan, low: number, high: number, seed: number): Plan {
  const draw = call('rand', literal(seed, BIGINT))
  // Two calls with one seed give the same numbers as long as each sees every row, which AND would prevent.
  const [isAbove, isBelow] = [call('>=', draw, literal(low, DOUBLE)), call('<', draw, literal(high, DOUBLE))]
  return { kind: 'filter', child, condition: low === 0 ? isBelow : call('=', isAbove, isBelow), isSample: true }
}

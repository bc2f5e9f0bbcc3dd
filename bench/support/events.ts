export const EVENTS_PER_SECOND = 2500

const FIRST_MILLIS = Date.UTC(2025, 0, 1)
const ACTIVE_USERS = 2000
/** One active user is replaced by a new one this often, so that keys keep coming and going. */
const EVENTS_PER_NEW_USER = 100
const DISORDER_MS = 3000

function scramble(value: number): number {
  const mixed = Math.imul(value ^ (value >>> 16), 0x45d9f3b)
  return Math.imul(mixed ^ (mixed >>> 16), 0x45d9f3b) >>> 8
}

/** The event with this number, which is always the same. One in ten repeats the id of the one before. */
export function eventAt(number: number) {
  return {
    user: `user${Math.floor(number / EVENTS_PER_NEW_USER) + (scramble(3 * number) % ACTIVE_USERS)}`,
    id: number % 10 === 9 ? number - 1 : number,
    millis: FIRST_MILLIS + Math.floor((1000 * number) / EVENTS_PER_SECOND) - (scramble(3 * number + 1) % DISORDER_MS),
    amount: scramble(3 * number + 2) % 100,
  }
}

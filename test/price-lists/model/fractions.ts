// Exact arithmetic for the model. A fraction is [numerator, denominator], and decimal text or a number is read as one.
const gcd = (a, b) => (b === 0n ? (a < 0n ? -a : a) : gcd(b, a % b));
const reduced = (n, d, divisor = gcd(n, d)) => [n / divisor, d / divisor];

function read(value) {
  if (Array.isArray(value)) return value;
  if (Number.isInteger(value)) return [BigInt(value), 1n];
  const [whole, places = ''] = String(value).split('.');
  return [BigInt(whole + places), 10n ** BigInt(places.length)];
}

export const sum = (...values) => values.map(read).reduce(([a, b], [c, d]) => reduced(a * d + c * b, b * d), [0n, 1n]);
export const product = (...values) => values.map(read).reduce(([a, b], [c, d]) => reduced(a * c, b * d), [1n, 1n]);
export const ratio = (part, whole) => reduced(BigInt(part), BigInt(whole));
export const minus = (a, b) => sum(a, product(b, -1));
export const least = (a, b) => (compare(a, b) < 0 ? a : b);
export const ceiling = ([n, d]) => Number((n + d - 1n) / d);

export function compare(first, second) {
  const [[a, b], [c, d]] = [read(first), read(second)];
  return Math.sign(Number(a * d - c * b));
}

/** As text with that many places, a half going away from zero. */
export function rounded(value, places) {
  const [n, d] = product(value, 10 ** places);
  const size = (2n * (n < 0n ? -n : n) + d) / (2n * d);
  const digits = String(size).padStart(places + 1, '0');
  return (n < 0n && size > 0n ? '-' : '') + (places ? `${digits.slice(0, -places)}.${digits.slice(-places)}` : digits);
}

import Big from 'big.js';

/** Exact decimals. Only division rounds: half away from zero, to the six places that charges show. */
export const Decimal = Big();
Decimal.DP = 6;
Decimal.RM = Decimal.roundHalfUp;
export type Decimal = Big;

/** A price as it is stored: a number, or text where no number is exactly that decimal. */
export type Amount = number | string;

export const DEFAULT_CURRENCY = 'USD';

export function sum(amounts: readonly (Amount | Decimal)[]): Decimal {
  return amounts.reduce<Decimal>((total, amount) => total.plus(amount), Decimal(0));
}

export function least(a: Amount | Decimal, b: Amount | Decimal): Decimal {
  return Decimal(Decimal(a).lt(b) ? a : b);
}

export function atLeastZero(amount: Decimal): Decimal {
  return amount.lt(0) ? Decimal(0) : amount;
}

/** The whole part of an exact quotient of two positive decimals. */
export function wholeQuotient(dividend: Decimal, divisor: Amount): Decimal {
  return dividend.minus(dividend.mod(divisor)).div(divisor);
}

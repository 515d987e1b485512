// Amounts as Stripe counts them: whole numbers of a currency's smallest unit.
import { placesOf } from '../../domain/basics/currency.ts';
import { type Amount, Decimal } from '../../domain/basics/money.ts';

/** Where Stripe departs from ISO 4217. HUF and TWD do so only in payouts. */
const PLACES_AT_STRIPE: Record<string, number> = { ISK: 2, UGX: 2, MGA: 0 };

/** As Stripe lists them for the currencies that it pays out in. Any other is taken to have that of dollars and euros. */
const SMALLEST_CHARGES: Record<string, number> = {
  AED: 200,
  CZK: 1500,
  DKK: 250,
  GBP: 30,
  HKD: 400,
  HUF: 17_500,
  MXN: 1000,
  MYR: 200,
  NOK: 300,
  PLN: 200,
  RON: 200,
  SEK: 300,
  THB: 1000,
};

function placesAtStripe(currency: string): number {
  return PLACES_AT_STRIPE[currency] ?? placesOf(currency);
}

/** In a currency with three places, Stripe takes only amounts that end in 0. */
export function payable(units: Decimal, currency: string): number {
  // Adding zero turns -0 into 0.
  return Number(units.round(placesAtStripe(currency) === 3 ? -1 : 0).toFixed()) + 0;
}

export function stripeAmount(amount: Amount | Decimal, currency: string): number {
  return payable(Decimal(amount).times(`1e${placesAtStripe(currency)}`), currency);
}

export function ourAmount(units: number, currency: string): string {
  return Decimal(units)
    .times(`1e-${placesAtStripe(currency)}`)
    .toFixed();
}

export function isTooSmallToCharge(amount: Amount, currency: string): boolean {
  return Number(amount) > 0 && stripeAmount(amount, currency) < (SMALLEST_CHARGES[currency] ?? 50);
}

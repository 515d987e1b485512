import { chronologicalUuid } from '../basics/ids.ts';
import { DEFAULT_CURRENCY, Decimal } from '../basics/money.ts';
import { timestampOf } from '../basics/time.ts';
import { lengthOf } from '../catalogue/periods.ts';
import { PRICE_UNIT_LENGTH } from '../catalogue/prices.ts';
import { type Accrual, type BillerName, monthOf } from './accrual.ts';
import type { BillingRoute } from './rate.ts';

export type ChargeKind = 'fee' | 'usage' | 'minimum' | 'credit' | 'refund' | 'other';

export interface ChargeView {
  type: 'application/grantbook-charge';
  version: '1.0';
  id: string;
  /** The nil UUID for a one-off charge. */
  subscriptionID: string;
  kind: ChargeKind;
  plan?: string;
  /** Of usage alone. */
  entitlementType?: string;
  fromTimestamp: string;
  untilTimestamp: string;
  quantity: string;
  unit: string;
  unitPrice: string;
  /** How many units the price is for, where that is not one. */
  units?: number;
  amount: string;
  currency: string;
  state: 'accruing' | 'pending' | 'sent' | 'failed';
}

export interface Charge {
  view: ChargeView;
  route: BillingRoute;
  /** Fixed when the charge closes. */
  biller?: BillerName;
  /** Of usage that waits for an invoice: the id of its statement, under the name that is stored. */
  sheet?: string;
}

/** The month's figures with this accrual less those without it, so that no rounding is lost between charges. */
function figuresOf(accrual: Accrual): Pick<ChargeView, 'quantity' | 'amount'> {
  const { price, size = 1, per, units, earlier = '0', from } = accrual;
  const month = per === 'month' ? monthOf(accrual, from) : undefined;
  const unitLength = month ? lengthOf(month) : per ? PRICE_UNIT_LENGTH[per] : 1;
  const part = (measure: (total: Decimal) => Decimal): string =>
    measure(Decimal(earlier).plus(units))
      .minus(measure(Decimal(earlier)))
      .toFixed();
  return {
    quantity: part((total) => total.div(unitLength)),
    amount: part((total) => total.times(price).div(Decimal(unitLength).times(size))),
  };
}

/** An accrual as a charge, with the same id before and after it closes. It may come to nothing. */
export function chargeOf(type: string, accrual: Accrual): Charge {
  const { subscriptionId, episode, route, plan, price, size, per, anchor, run, number, from, until, biller } = accrual;
  // The first release's accruals have none of these, and keep their ids.
  const more = (anchor ?? number) === undefined ? [] : [size, anchor, run, plan, number];
  const { quantity, amount } = figuresOf(accrual);
  const view: ChargeView = {
    type: 'application/grantbook-charge',
    version: '1.0',
    id: chronologicalUuid(from, 0, subscriptionId, episode, type, price, per, ...more),
    subscriptionID: subscriptionId,
    kind: 'usage',
    plan,
    entitlementType: type,
    fromTimestamp: timestampOf(from),
    untilTimestamp: timestampOf(until),
    quantity,
    unit: per ? `unit-${per}` : 'unit',
    unitPrice: Decimal(price).toFixed(),
    units: size,
    amount,
    currency: accrual.currency ?? DEFAULT_CURRENCY,
    state: biller ? 'pending' : 'accruing',
  };
  return { view, route, biller };
}

/** Charges of 0 are not kept. */
export function isKept({ view }: Charge): boolean {
  return Number(view.amount) !== 0;
}

export function chargesOf(type: string, accruals: readonly Accrual[]): Charge[] {
  return accruals.map((accrual) => chargeOf(type, accrual)).filter(isKept);
}

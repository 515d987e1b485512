// A saved payment method, and what each way of failing means for it.

export interface SavedMethod {
  id: string;
  /** As Stripe names it, such as `card` or `sepa_debit`. */
  type: string;
  /** Its id, and for a card what changes when the bank renews it under that id. */
  mark: string;
  country?: string;
}

/** Stripe's codes for a payment that failed. */
export interface Decline {
  code?: string;
  /** The bank's reason. It is never shown, since a card's thief must not learn it. */
  reason?: string;
  advice?: string;
  /** The id of the method, where it is known. */
  method?: string;
}

/**
 * - `retry`: the same method may pay later.
 * - `confirm`: only the customer can make this payment, by its link.
 * - `final`: the method is not tried again for this invoice.
 * - `refused`: nor for any other.
 */
export type Verdict = 'retry' | 'confirm' | 'final' | 'refused';

const NEEDS_CUSTOMER = /authentication|requires_action|action_required|mandate_invalid/;

/** The card networks forbid another try after these. */
const HARD_DECLINES = [
  'incorrect_number',
  'lost_card',
  'pickup_card',
  'stolen_card',
  'revocation_of_authorization',
  'revocation_of_all_authorizations',
  'highest_risk_level',
  'transaction_not_allowed',
];

/** Stripe's advice for cards, and the banks' rule for debits. The first try counts. */
const MOST_TRIES = { card: 8, debit: 3 };

/** `tries` counts this one. */
export function verdictOn({ code = '', reason = '', advice }: Decline, method: SavedMethod, tries: number): Verdict {
  const codes = [code, reason];
  if (codes.some((one) => NEEDS_CUSTOMER.test(one))) return 'confirm';
  if (advice === 'do_not_try_again' || codes.some((one) => HARD_DECLINES.includes(one))) return 'refused';
  // Charging an Indian card needs a mandate, which Checkout cannot make.
  if (method.country === 'IN') return 'confirm';
  const isDebit = /_debit$|^us_bank_account$/.test(method.type);
  const mayRetry = isDebit ? codes.includes('insufficient_funds') && tries < MOST_TRIES.debit : tries < MOST_TRIES.card;
  return mayRetry ? 'retry' : 'final';
}

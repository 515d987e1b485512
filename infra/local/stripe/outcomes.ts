// What a saved method is, and what happens when it is charged.
import type Stripe from 'stripe';
import type { ErrorDetails } from './api-error.ts';

interface Behaviour {
  /** A card, unless it says otherwise. Any other is a debit, which is `processing` until it is settled. */
  type?: Stripe.PaymentMethod.Type;
  country?: string;
  /** A 400 is given before any attempt is made. */
  refusal?: { status: 400 | 402 } & ErrorDetails;
}

const declined = (decline_code: string, advice_code?: string): Behaviour => ({
  refusal: { status: 402, code: 'card_declined', decline_code, advice_code },
});

export const OUTCOMES = {
  succeeds: {},
  declines: declined('generic_decline', 'try_again_later'),
  stolen: declined('stolen_card', 'do_not_try_again'),
  // Banks often send no advice.
  lost: declined('lost_card'),
  'needs-authentication': { refusal: { status: 402, code: 'invoice_payment_intent_requires_action' } },
  'needs-mandate': { ...declined('transaction_not_approved'), country: 'IN' },
  // As after an ACH dispute.
  blocked: { refusal: { status: 400 } },
  processing: { type: 'us_bank_account' },
  sepa: { type: 'sepa_debit' },
} satisfies Record<string, Behaviour>;

export type Outcome = keyof typeof OUTCOMES;

export function behaviourOf(outcome: Outcome): Behaviour {
  return OUTCOMES[outcome];
}

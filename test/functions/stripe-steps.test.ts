// Each step at Stripe happens once, whichever of five faults it meets.
import { describe, expect, it } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../shared/domain/basics/time.ts';
import { ok } from '../support/api.ts';
import { dashboard, newBuyer, PROFILE, service, stripe, tell, useStripe } from '../support/stripe-shop.ts';

useStripe();

/** A worker that has died makes no further call, to Stripe or to the table, and keeps its lease. */
const kill = (answer) => (buyer) => {
  service.proxy.fault = ({ caller, input }) =>
    caller === 'worker' && JSON.stringify(input).includes(buyer.id) ? 'bug' : undefined;
  stripe.setFault(() => 500);
  return answer;
};

/** Each lasts until the clock moves, or the SDK's own resend would hide it. */
const FAULTS = [
  // First, since each day that passes is work for every account so far.
  ['the answer is lost and the key forgotten', () => 'lose', DAY + HOUR],
  ['the answer is lost', () => 'lose', 3 * MINUTE],
  ['a 500 is replayed', () => 'replay-500', 3 * MINUTE],
  ['the worker dies before it', kill(500), 3 * MINUTE],
  ['the worker dies after it', kill(undefined), 3 * MINUTE],
];

describe.each(FAULTS)('when %s', (_, fault, pause) => {
  async function suffer(buyer, step) {
    let isMet = false;
    stripe.setFault(({ name }) => {
      isMet ||= name === step;
      return name === step ? fault(buyer) : undefined;
    });
    await tell();
    expect(isMet).toBe(true);
    stripe.setFault();
    service.proxy.fault = undefined;
    await service.advance(pause);
  }

  it.each(['customers.update', 'invoices.create', 'invoices.addLines', 'invoices.finalizeInvoice', 'invoices.pay'])(
    'at %s, a checkout ends in one plan and one payment',
    async (step) => {
      const buyer = newBuyer();
      stripe.completeCheckout(await buyer.begin({ plan: 'solo' }));
      await suffer(buyer, step);
      expect([buyer.atStripe(), await buyer.states()]).toEqual([['3000 paid ×1'], ['paid']]);
      expect((await buyer.eventNames()).sort()).toEqual(['invoice.issued', 'invoice.paid', 'subscription.created']);
    },
  );

  it.each(['refunds.list', 'refunds.create'])('at %s, a refund is paid out once', async (step) => {
    const buyer = await newBuyer().checkOut();
    const invoice = await buyer.bill(50);
    await tell();
    await buyer.refund(invoice, 20);
    await suffer(buyer, step);
    await tell();
    expect([await buyer.books(), buyer.money()]).toEqual([{ paid: 50, refunded: 20 }, 3000]);
    expect((await buyer.list('invoices'))[1].payout).toBe('stripe');
  });

  it.each(['invoicePayments.list', 'disputes.list'])('at %s, a lost dispute is recorded once', async (step) => {
    const buyer = await newBuyer().checkOut({ plan: 'solo' });
    stripe.dispute(buyer.theirs()[0].id, 'lost');
    await suffer(buyer, step);
    expect([await buyer.books(), await buyer.plans()]).toEqual([{ paid: 30, refunded: 30 }, ['free active']]);
    expect(await buyer.events('invoice.disputed')).toHaveLength(1);
  });

  it('at creditNotes.create, a credit note is made once, and at its void the invoice is voided', async () => {
    const buyer = newBuyer();
    ok(await buyer.call('PUT', '/plans/pro'));
    await tell();
    ok(await buyer.call('PUT', '/plans/solo', { body: { when: 'now' } }));
    await suffer(buyer, 'creditNotes.create');
    const [{ id, amount_due }] = buyer.theirs();
    const notes = stripe.all('credit_note').filter(({ invoice }) => invoice === id);
    expect([notes.length, amount_due, await buyer.books()]).toEqual([1, 3000, { owed: 30 }]);

    ok(await buyer.mark((await buyer.list('invoices'))[0], 'void'), 204);
    await suffer(buyer, 'creditNotes.voidCreditNote');
    expect(buyer.theirs()[0].status).toBe('void');
  });

  it("at invoices.voidInvoice, a deleted customer's invoice moves once", async () => {
    const buyer = newBuyer();
    await buyer.bill(5);
    await tell();
    const deleted = (await dashboard().customers.del(buyer.customer())).id;
    await suffer(buyer, 'invoices.voidInvoice');
    expect([stripe.invoices(deleted)[0].status, buyer.atStripe(), await buyer.states()]).toEqual([
      'void',
      ['500 open ×0'],
      ['open'],
    ]);
  });

  it('at invoices.pay, a lost card is charged once', async () => {
    const buyer = await newBuyer().checkOut({}, 'lost');
    await buyer.bill(5);
    await suffer(buyer, 'invoices.pay');
    const failures = stripe.events
      .take()
      .filter(({ type, data }) => type === 'invoice.payment_failed' && data.object.id === buyer.theirs()[0].id);
    expect([failures.length, (await buyer.events('invoice.payment.failed')).length]).toEqual([1, 1]);
  });

  it.each(['customers.create', 'invoices.sendInvoice'])('at %s, an invoice can be paid by its link', async (step) => {
    const buyer = newBuyer();
    ok(await buyer.call('PUT', '/profile', { body: PROFILE }), 204);
    await buyer.bill(12.34);
    await suffer(buyer, step);
    const [{ paymentUrl }] = await buyer.list('invoices');
    // Only a forgotten key can send the e-mail twice.
    expect(buyer.theirs()[0].emails).toBe(step === 'invoices.sendInvoice' && pause > DAY ? 2 : 1);
    stripe.payByLink(paymentUrl);
    await tell();
    expect([buyer.customers().length, buyer.atStripe(), await buyer.states()]).toEqual([1, ['1234 paid ×1'], ['paid']]);
  });
});
